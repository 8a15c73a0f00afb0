using Der.Grid.Linear;
using Der.Grid.Model;
using Der.Scheduling.Checking;

namespace Der.Operations.Planning;

/// <summary>Words the grid limits that a plan breaks.</summary>
internal static class BreachList
{
    private const int MostListed = 20;

    /// <summary>Each place once, at its worst, and the worst place first.</summary>
    public static IReadOnlyList<string> Describe(IEnumerable<GridBreach> breaches, GridLimits limits, Timeline timeline) =>
    [
        .. breaches
            .OrderByDescending(breach => limits.Excess(breach.Watch, breach.Value))
            .DistinctBy(breach => breach.Watch)
            .Take(MostListed)
            .Select(breach => $"{breach.Watch}: {Amount(breach)} from {timeline.StartOf(breach.Interval):u}"),
    ];

    private static string Amount(GridBreach breach) =>
        breach.Watch.Kind == WatchKind.Voltage ? $"{breach.Value:F3} pu" : $"{breach.Value * 100:F0} % of its rating";
}
