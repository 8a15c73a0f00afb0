using System.Runtime.CompilerServices;
using Der.Grid.Linear;
using Der.Scheduling.Plans;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Model;

/// <summary>
/// Every limit, as bounds on a gauge: each node's flow, then each home's flow, then each node's voltage.
/// A gauge in one interval is a cell, with the index <c>gauge * intervals + interval</c>.
/// </summary>
internal sealed class Limits
{
    private const double TolerancePu = 1e-6;
    private const double ToleranceKw = 1e-3;

    /// <summary>A smaller limit, such as a ban on export, counts as this much when a breach is taken as a share of it.</summary>
    private const double SmallestScaleKw = 1;

    private readonly Scenario scenario;
    private readonly Horizon horizon;
    private readonly double bandPu;

    public Limits(Scenario scenario, Horizon horizon)
    {
        this.scenario = scenario;
        this.horizon = horizon;
        var network = scenario.Network;
        var band = network.MaxVoltagePu - network.MinVoltagePu;
        bandPu = double.IsFinite(band) && band > 0 ? band : 0.1;
        NodeCount = network.Nodes.Count;
        FirstVoltageGauge = NodeCount + scenario.Homes.Count;
        Lower = new double[GaugeCount * horizon.Count];
        Upper = new double[Lower.Length];
        for (var n = 0; n < NodeCount; n++)
        {
            var node = network.Nodes[n];
            SetBounds(n, -1, node.ExportLimitKw, node.ImportLimitKw);
            SetBounds(VoltageGauge(n), 1, node.MinVoltagePu ?? network.MinVoltagePu, node.MaxVoltagePu ?? network.MaxVoltagePu);
        }

        for (var h = 0; h < scenario.Homes.Count; h++)
        {
            SetBounds(HomeGauge(h), -1, scenario.Homes[h].ExportLimitKw, scenario.Homes[h].ImportLimitKw);
        }
    }

    public int NodeCount { get; }

    public int FirstVoltageGauge { get; }

    public int GaugeCount => FirstVoltageGauge + NodeCount;

    /// <summary>By cell. It may be negative infinity.</summary>
    public double[] Lower { get; }

    /// <summary>By cell. It may be infinity.</summary>
    public double[] Upper { get; }

    public int HomeGauge(int home) => NodeCount + home;

    public int VoltageGauge(int node) => FirstVoltageGauge + node;

    public bool IsVoltage(int cell) => cell >= FirstVoltageGauge * horizon.Count;

    /// <summary>What one kW or pu past a bound adds to <see cref="Score.Breach"/>.</summary>
    public double BreachWeight(int cell, bool upper)
    {
        var scale = IsVoltage(cell) ? bandPu : Math.Max(SmallestScaleKw, Math.Abs(upper ? Upper[cell] : Lower[cell]));
        return horizon.Hours[cell % horizon.Count] / scale;
    }

    /// <summary>A bound that is passed by less than this is kept, as far as rounding can tell.</summary>
    public double Tolerance(int cell) => IsVoltage(cell) ? TolerancePu : ToleranceKw;

    public (LimitKind Limit, string Place, int Interval) Name(int cell, bool upper)
    {
        var (gauge, interval) = Math.DivRem(cell, horizon.Count);
        var nodes = scenario.Network.Nodes;
        if (gauge >= FirstVoltageGauge)
        {
            return (upper ? LimitKind.MaxVoltage : LimitKind.MinVoltage, nodes[gauge - FirstVoltageGauge].Id, interval);
        }

        return gauge < NodeCount
            ? (upper ? LimitKind.Import : LimitKind.Export, nodes[gauge].Id, interval)
            : (upper ? LimitKind.HomeImport : LimitKind.HomeExport, scenario.Homes[gauge - NodeCount].Id, interval);
    }

    /// <summary>Makes the inverse of <see cref="Name"/>. That gives null for a place that does not exist.</summary>
    public Func<LimitKind, string, (int Gauge, bool Upper)?> GaugeFinder()
    {
        var nodes = IndicesOf(scenario.Network.Nodes.Select(node => node.Id));
        var homes = IndicesOf(scenario.Homes.Select(home => home.Id));
        return (limit, place) =>
        {
            var (places, firstGauge) = limit switch
            {
                LimitKind.HomeImport or LimitKind.HomeExport => (homes, NodeCount),
                LimitKind.MinVoltage or LimitKind.MaxVoltage => (nodes, FirstVoltageGauge),
                _ => (nodes, 0),
            };
            var upper = limit is LimitKind.HomeImport or LimitKind.Import or LimitKind.MaxVoltage;
            return places.TryGetValue(place, out var index) ? (firstGauge + index, upper) : null;
        };

        static Dictionary<string, int> IndicesOf(IEnumerable<string> ids) =>
            ids.Index().DistinctBy(id => id.Item).ToDictionary(id => id.Item, id => id.Index);
    }

    /// <summary>The bounds that readings pass by more than the tolerance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<(int Cell, bool Upper, double Amount)> Breached(double[] readings)
    {
        var breaches = new List<(int, bool, double)>();
        var (lower, upper) = (Lower, Upper);
        for (var cell = 0; cell < readings.Length; cell++)
        {
            if (readings[cell] > upper[cell] && readings[cell] - upper[cell] > Tolerance(cell))
            {
                breaches.Add((cell, true, readings[cell] - upper[cell]));
            }

            if (readings[cell] < lower[cell] && lower[cell] - readings[cell] > Tolerance(cell))
            {
                breaches.Add((cell, false, lower[cell] - readings[cell]));
            }
        }

        return breaches;
    }

    public double BreachOf(double[] readings) =>
        Breached(readings).Sum(breach => breach.Amount * BreachWeight(breach.Cell, breach.Upper));

    private void SetBounds(int gauge, int lowerSign, Series lower, Series upper)
    {
        for (var t = 0; t < horizon.Count; t++)
        {
            Lower[(gauge * horizon.Count) + t] = lowerSign * lower[t];
            Upper[(gauge * horizon.Count) + t] = upper[t];
        }
    }
}
