using Der.Protocol;

namespace Der.Home.Plans;

/// <summary>
/// Turns a planned mean into one run, for a device that cannot hold that power: on until it has had the energy.
/// </summary>
internal sealed class IntervalQuota
{
    private (DocumentVersion Version, int Index)? interval;
    private double takenKwh;

    public void Update(PlanPosition? plan, double powerKw, TimeSpan elapsed)
    {
        var current = plan is null ? default((DocumentVersion, int)?) : (plan.Plan.Version, plan.Index);
        takenKwh = current == interval ? takenKwh + (powerKw * elapsed.TotalHours) : 0;
        interval = current;
    }

    /// <summary>The first interval is planned as on or off, so there the device runs for as long as it can.</summary>
    public bool IsOpen(PlanPosition plan, double plannedKw) =>
        plannedKw > 0 && (plan.Index == 0 || takenKwh < plannedKw * plan.Hours);
}
