using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Network;

/// <summary>How far one kW of load moves each gauge.</summary>
internal sealed class Influence
{
    private const double SmallestPuPerKw = 1e-9;

    private readonly Gauges gauges;
    private readonly Limits limits;

    public Influence(Problem problem)
    {
        gauges = problem.Gauges;
        limits = problem.Limits;
        Strongest = new double[limits.GaugeCount];
        Array.Fill(Strongest, 1, 0, limits.FirstVoltageGauge);
        for (var n = 0; n < limits.NodeCount; n++)
        {
            var above = gauges.IsHeld(n) ? SmallestPuPerKw : Strongest[limits.VoltageGauge(gauges.Parent(n))];
            var own = 0.0;
            foreach (var drop in gauges.Drops(n))
            {
                own = Math.Max(own, Math.Abs(drop.DropPuPerKw));
            }

            Strongest[limits.VoltageGauge(n)] = above + own;
        }
    }

    /// <summary>
    /// By gauge: about the most that one kW anywhere can move it. It turns a voltage into a power of like effect.
    /// </summary>
    public double[] Strongest { get; }

    /// <summary>The nodes on the way from the sources to some voltage gauges, parents first.</summary>
    public int[] NodesLeadingTo(IEnumerable<int> voltageGauges)
    {
        var needed = new bool[limits.NodeCount];
        foreach (var gauge in voltageGauges)
        {
            for (var n = gauge - limits.FirstVoltageGauge; !needed[n] && !gauges.IsHeld(n); n = gauges.Parent(n))
            {
                needed[n] = true;
            }
        }

        return [.. Enumerable.Range(0, needed.Length).Where(n => needed[n])];
    }
}
