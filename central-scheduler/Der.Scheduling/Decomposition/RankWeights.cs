using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition;

/// <summary>Turns the ranks into one cost, with weights so far apart that a lower rank has nothing to gain from a higher.</summary>
/// <param name="Value">The most that moving one kWh can change the objective.</param>
/// <param name="Breach">The cost of one unit of <see cref="Score.Breach"/>.</param>
internal sealed record RankWeights(double Value, double Curtailment, double Unfairness, double Shortfall, double Breach)
{
    /// <summary>One kWh past any limit costs at least this many kWh of shortfall.</summary>
    public const double BreachOverShortfall = 100;

    private const double CurtailmentOverValue = 15;
    private const double ShortfallOverValue = 300;

    /// <summary>The most that fairness adds to the cost of a kWh of shortfall, as a share of it, in a usual case.</summary>
    private const double FairnessShare = 0.03;
    private const double UsualShortfallKwh = 10;

    /// <param name="largestLimitKw">Up to this size, limits are weighed exactly by the share by which they are passed.</param>
    public static RankWeights For(double value, double mostPastShortfallKwh, double largestLimitKw)
    {
        var shortfall = ShortfallOverValue * value;
        var unfairness = FairnessShare * shortfall / (mostPastShortfallKwh + UsualShortfallKwh);
        return new(value, CurtailmentOverValue * value, unfairness, shortfall, BreachOverShortfall * shortfall * largestLimitKw);
    }

    public double CostOf(in Score score) =>
        (Breach * score.Breach) + (Shortfall * score.ShortfallKwh) + (Unfairness * score.Unfairness)
        + (Curtailment * score.CurtailedKwh) - score.Objective;

    /// <summary>The cost of one more kWh missing, where a device is missing some already.</summary>
    public double ShortfallSlope(DeviceModel device, double missingKwh) =>
        Shortfall + (device.SharesFairly ? Unfairness * (device.PastShortfallKwh + missingKwh) : 0);
}
