using Der.Scheduling.Model;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Decomposition;

/// <summary>
/// Turns the ranks into one cost, with weights so far apart that a lower rank has nothing to gain from a higher.
/// </summary>
/// <param name="Value">The most that moving one kWh can change the objective.</param>
/// <param name="Breach">The cost of one unit of <see cref="Score.Breach"/>.</param>
internal sealed record RankWeights(double Value, double Curtailment, double Unfairness, double Shortfall, double Breach)
{
    /// <summary>One kWh past any limit costs at least this many kWh of shortfall.</summary>
    public const double BreachOverShortfall = 100;

    /// <summary>The most that fairness adds to the cost of a kWh of shortfall, as a share of it, in a usual case.</summary>
    private const double FairnessShare = 0.03;
    private const double UsualShortfallKwh = 10;

    /// <param name="largestLimitKw">Up to this size, limits are weighed exactly by the share by which they are passed.</param>
    public static RankWeights For(Scenario scenario, double value, double largestLimitKw)
    {
        var separation = ShortfallOverValue(scenario);
        var shortfall = separation * value;
        var mostPastKwh = scenario.Homes.Select(home => home.PastShortfallKwh).DefaultIfEmpty().Max();
        var unfairness = FairnessShare * shortfall / (mostPastKwh + UsualShortfallKwh);
        return new(value, Math.Sqrt(separation) * value, unfairness, shortfall, BreachOverShortfall * shortfall * largestLimitKw);
    }

    /// <summary>Any weights prove a bound. With lighter ones, a little needless shortfall loosens it less.</summary>
    public RankWeights WithLighterShortfall(double share) =>
        this with { Shortfall = share * Shortfall, Unfairness = share * Unfairness };

    public double CostOf(in Score score) =>
        (Breach * score.Breach) + (Shortfall * score.ShortfallKwh) + (Unfairness * score.Unfairness)
        + (Curtailment * score.CurtailedKwh) - score.Objective;

    /// <summary>The cost of one more kWh missing, where a device is missing some already.</summary>
    public double ShortfallSlope(DeviceModel device, double missingKwh) =>
        Shortfall + (device.SharesFairly ? Unfairness * (device.PastShortfallKwh + missingKwh) : 0);

    /// <summary>
    /// Wider weights take more steps, and magnify any rounding of shortfall in the bound. A small zone can afford them, and with
    /// homes there must be room for fairness between shortfall and the ranks below it.
    /// </summary>
    private static double ShortfallOverValue(Scenario scenario) =>
        (scenario.Homes.Count > 0, scenario.Devices.Count <= Zone.Small) switch
        {
            (true, true) => 3000,
            (false, false) => 10,
            _ => 300,
        };
}
