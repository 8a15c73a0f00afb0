using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Interior;

/// <summary>
/// Leaves out of the relaxation what cannot matter to it. Repair and the proof still see every device and interval, so a wrong
/// guess here could cost quality but never truth.
/// </summary>
internal sealed class Scope
{
    private readonly Zone zone;

    /// <summary>On a grid without coupled phases whose only trouble is too much load, no price is ever negative.</summary>
    private readonly bool loadNeverHelps;

    public Scope(Zone zone, Draft free)
    {
        this.zone = zone;
        loadNeverHelps = zone.Problem.Scenario.Network.Nodes.All(node => node.Coupling.Count == 0 && node.DropPuPerKw >= 0)
            && zone.Limits.Breached(free.Readings).All(breach => breach.Upper != zone.Limits.IsVoltage(breach.Cell));
    }

    /// <summary>Whether the device keeps the powers that it would choose on an empty grid.</summary>
    public bool IsFixed(int device) =>
        zone.SwingKw[device] == 0
        || zone.Devices[device] is ApplianceModel { Runs.Length: 1 }
        || (loadNeverHelps && zone.Devices[device] is Store { IsGenerator: true });

    /// <summary>
    /// The intervals after which a store stays idle: a car that has left, or a tank that is full at its deadline and stays
    /// within its band to the end.
    /// </summary>
    public int LengthOf(Store store, ReadOnlySpan<Stage> stages)
    {
        var length = stages.Length;
        var (lostKwh, roomKwh) = (0.0, double.PositiveInfinity);
        for (; length > 1 && CanRest(store, stages[length - 1]); length--)
        {
            lostKwh += stages[length - 1].LossKwh;
            roomKwh = Math.Min(roomKwh, stages[length - 1].MaxNeededKwh);
        }

        ref readonly var last = ref stages[length - 1];
        return lostKwh == 0 || (last.ShortfallWeight > 0 && last.TargetKwh + lostKwh <= roomKwh) ? length : stages.Length;
    }

    private bool CanRest(Store store, in Stage stage)
    {
        var gainsNothing = loadNeverHelps && stage.ValuePerKwh <= 0 && store is { Timing: not null, DepartureCostPerKwh: 0 };
        return stage is { MinKw: 0, ShortfallWeight: 0, LossKwh: >= 0 } && (stage.MaxKw == 0 || gainsNothing);
    }
}
