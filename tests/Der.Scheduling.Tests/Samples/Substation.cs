using Der.Grid.Linear;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Tests.Samples;

/// <summary>
/// A synthetic substation area at noon in winter, with 16 devices under each service transformer. At 1,177 transformers it has
/// the size of the largest study in Zhang's thesis (University of Auckland, 2016), whose table 6.6 gives the devices' mean sizes.
/// </summary>
/// <param name="Headroom">
/// What the feeder can carry, over its evening peak with heating. Below about 0.75 some heat is lost.
/// </param>
internal sealed record Substation(int Transformers, IReadOnlyList<double> IntervalHours, double Headroom, int Seed)
{
    public const int DevicesPerTransformer = 16;

    private const double StartHour = 12;
    private const double SourcePu = 1.04;
    private const double HeatingKw = 1.6;

    /// <summary>The largest voltage drop along the lines at the evening peak, with a headroom of 1.</summary>
    private const double PeakDropPu = 0.08;
    private const double TransformerDropPuPerKw = 0.0012;

    public static double[] Hourly => [.. Enumerable.Repeat(1.0, 48)];

    public static double[] QuarterHourly => [.. Enumerable.Repeat(0.25, 96)];

    public static double[] Uneven => [.. Enumerable.Repeat(0.2, 10), .. Enumerable.Repeat(1.0, 10), .. Enumerable.Repeat(5.0, 8)];

    private int Lines => (2 * Transformers) + 1;

    public Scenario Draw()
    {
        var random = new Random(Seed);
        var nodes = DrawNodes(random);
        var devices = Enumerable.Range(0, Transformers * DevicesPerTransformer)
            .Select(number => ThesisDevices.Draw(random, number, [Lines + (number / DevicesPerTransformer)]));
        return new Scenario
        {
            IntervalHours = IntervalHours,
            Network = new LinearNetwork(0.94, 1.06, nodes),
            PvFactor = Draws.Means(IntervalHours, StartHour, Draws.Sun),
            Devices = [.. devices],
        };
    }

    /// <summary>
    /// The same scenario a moment later, when a share of its devices have been replaced by others of their kind.
    /// </summary>
    public static Scenario WithChanges(Scenario scenario, double share, int seed)
    {
        var random = new Random(seed);
        var devices =
            scenario.Devices.Select((old, number) => random.Chance(share) ? ThesisDevices.Draw(random, number, old.Nodes) : old);
        return scenario with { Devices = [.. devices] };
    }

    private LinearNode[] DrawNodes(Random random)
    {
        var parents = new int[Lines + Transformers];
        var peakKw = new double[parents.Length];
        for (var n = 1; n < parents.Length; n++)
        {
            parents[n] = n >= Lines ? random.Next(1, Lines) : random.Chance(0.85) ? n - 1 : random.Next(n);
            peakKw[n] = n >= Lines ? random.Between(5, 13) : 0;
        }

        var carriedKw = Array.ConvertAll(peakKw, kw => kw > 0 ? kw + HeatingKw : 0);
        for (var n = parents.Length - 1; n > 0; n--)
        {
            carriedKw[parents[n]] += carriedKw[n];
        }

        var drops = DrawDrops(random, parents, carriedKw);
        var demand = Draws.Means(IntervalHours, StartHour, Draws.Demand);
        return [.. parents.Select((parent, n) =>
        {
            var lineKw = Math.Max(60, carriedKw[n] * Headroom * random.Between(1, 1.6));
            var limitKw = n == 0 ? double.PositiveInfinity : n < Lines ? lineKw : peakKw[n] < 9 ? 15 : 25;
            return new LinearNode
            {
                Id = $"n{n}",
                Parent = n == 0 ? null : parent,
                VoltagePu = n < Lines && drops[n] == 0 ? SourcePu : null,
                DropPuPerKw = n < Lines ? drops[n] : TransformerDropPuPerKw,
                BaseLoadKw = n < Lines ? 0 : (Series)Array.ConvertAll(demand, share => share * peakKw[n]),
                ImportLimitKw = limitKw,
                ExportLimitKw = limitKw,
            };
        })];
    }

    /// <summary>
    /// Heavier lines are thicker. The source has no drop, nor have three regulators on the trunk of a large feeder.
    /// </summary>
    private double[] DrawDrops(Random random, int[] parents, double[] carriedKw)
    {
        var byLoad = Enumerable.Range(1, Lines - 1).OrderByDescending(n => carriedKw[n]).ToArray();
        int[] held = Transformers >= 100 ? [0, byLoad[Lines / 25], byLoad[2 * Lines / 25], byLoad[3 * Lines / 25]] : [0];
        var drops = new double[Lines];
        var atPeak = new double[Lines];
        foreach (var n in Enumerable.Range(0, Lines).Except(held))
        {
            drops[n] = random.Between(0.5, 1.5) / Math.Pow(Math.Max(10, carriedKw[n]), 0.7);
            atPeak[n] = atPeak[parents[n]] + (drops[n] * carriedKw[n]);
        }

        var scale = PeakDropPu / Headroom / atPeak.Max();
        return Array.ConvertAll(drops, drop => drop * scale);
    }
}
