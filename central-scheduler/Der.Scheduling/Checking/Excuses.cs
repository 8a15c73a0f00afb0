using Der.Grid.Linear;
using Der.Scheduling.Plans;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Checking;

/// <summary>
/// The solver keeps the sum of all breaches least, so it may break a sound limit to ease one that the base load breaks. Where
/// it does, the plan is excused from more and more of the base load's breaches, until it has no reason to.
/// </summary>
internal sealed class Excuses(Lazy<Linearisation> atBase, int intervals)
{
    /// <summary>
    /// Of what the plan has mended, the share that it is excused from at the first step. At the second it is all.
    /// </summary>
    private const double FirstShare = 0.25;
    private const int LastStep = 2;

    private readonly Dictionary<LimitAt, double> amounts = [];
    private readonly int[] steps = new int[intervals];

    /// <summary>How far each limit is moved outward, in pu or kW.</summary>
    public IReadOnlyDictionary<LimitAt, double> Amounts => amounts;

    /// <summary>
    /// Where much of the feeder is past its limits even with every battery helping, the linear network is too rough to weigh one
    /// breach against another. There the plan is only asked to add to none of them.
    /// </summary>
    public void GrantWhereHopeless(Scenario scenario)
    {
        var helpKw = new double[scenario.Network.Nodes.Count];
        foreach (var battery in scenario.Devices.OfType<Battery>())
        {
            foreach (var node in battery.Nodes)
            {
                helpKw[node] += battery.DischargeKw / battery.Nodes.Count;
            }
        }

        var most = WatchedGrid.ManyBreaches(scenario.Network);
        for (var interval = 0; interval < intervals; interval++)
        {
            if (Breaches(scenario.Network, interval).Count > most && Breaches(scenario.Network, interval, helpKw).Count > most)
            {
                steps[interval] = LastStep - 1;
                Widen(interval, left: []);
            }
        }
    }

    /// <summary>First in the intervals of the harm. Then in all, since a battery can carry a trade from one to another.</summary>
    /// <param name="left">The breaches that the solver could not mend.</param>
    /// <returns>Whether any excuse has grown.</returns>
    public bool Widen(IEnumerable<int> harmedIntervals, Dictionary<LimitAt, double> left) =>
        WidenEach(harmedIntervals, left) || WidenEach(Enumerable.Range(0, intervals), left);

    private bool WidenEach(IEnumerable<int> chosen, Dictionary<LimitAt, double> left)
    {
        var hasGrown = false;
        foreach (var interval in chosen)
        {
            hasGrown |= Widen(interval, left);
        }

        return hasGrown;
    }

    private bool Widen(int interval, Dictionary<LimitAt, double> left)
    {
        if (steps[interval] == LastStep)
        {
            return false;
        }

        var share = ++steps[interval] == LastStep ? 1 : FirstShare;
        var breaches = Breaches(atBase.Value.Network, interval);
        foreach (var (limit, over) in breaches)
        {
            var unmended = Math.Min(over, left.GetValueOrDefault(limit));
            amounts[limit] = unmended + (share * (over - unmended));
        }

        return breaches.Count > 0;
    }

    /// <summary>Those of the base load, less any power given to each node.</summary>
    private static List<(LimitAt Limit, double Over)> Breaches(LinearNetwork network, int interval, double[]? givenKw = null)
    {
        var (flowKw, voltagePu) = (new double[network.Nodes.Count], new double[network.Nodes.Count]);
        network.Flows([.. network.Nodes.Select((node, index) => node.BaseLoadKw[interval] - (givenKw?[index] ?? 0))], flowKw);
        network.Voltages(interval, flowKw, voltagePu);

        var breaches = new List<(LimitAt, double)>();
        for (var node = 0; node < flowKw.Length; node++)
        {
            Check(new LimitAt(node, LimitKind.MinVoltage, interval), voltagePu[node]);
            Check(new LimitAt(node, LimitKind.MaxVoltage, interval), voltagePu[node]);
            Check(new LimitAt(node, LimitKind.Import, interval), flowKw[node]);
            Check(new LimitAt(node, LimitKind.Export, interval), -flowKw[node]);
        }

        return breaches;

        void Check(LimitAt limit, double reading)
        {
            if (limit.Outward * (reading - limit.ValueIn(network)) is > 0 and var over)
            {
                breaches.Add((limit, over));
            }
        }
    }
}
