using Der.Grid.Flow;
using Der.Grid.Linear;
using Der.Grid.Model;

namespace Der.Operations.Planning;

/// <summary>Keeps plans inside the grid's limits by enough to cover forecast error.</summary>
internal static class Margins
{
    // The error grows with the load. Where little load fits, a fixed margin would leave none at all.
    private const double LargestShareOfRoom = 0.25;

    public static GridLimits PlanningLimits(ZoneSettings settings, Feeder feeder)
    {
        var limits = settings.Limits;
        var unloaded = new PowerFlow(feeder).Solve(new ConnectionPowers(steps: 1, feeder.Connections.Count));
        double[] unloadedPu =
        [
            .. unloaded.Watched(0).ToArray().Where((_, watch) => feeder.Watches[watch].Kind == WatchKind.Voltage)
                .DefaultIfEmpty(1),
        ];

        return new GridLimits(
            limits.MinVoltagePu + MarginPu(roomPu: unloadedPu.Average() - limits.MinVoltagePu),
            limits.MaxVoltagePu - MarginPu(roomPu: limits.MaxVoltagePu - unloadedPu.Average()),
            limits.MaxLoading * (1 - settings.LoadingMargin));

        double MarginPu(double roomPu) => Math.Clamp(LargestShareOfRoom * roomPu, 0, settings.VoltageMarginPu);
    }
}
