using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Interior;

/// <summary>
/// Finds the first intervals in which a store has no real choice, as when a cold room needs full power to hold its floor.
/// An interior-point method crawls where there is no interior. So their powers are fixed, and the bounds that forced them eased.
/// </summary>
internal static class ForcedStart
{
    private const double TouchingKwh = 1e-7;
    private const double EasingKwh = 0.1;

    public static void Fix(Store store, Span<Stage> stages)
    {
        var (first, neededKwh) = (0, store.StartKwh);
        while (first < stages.Length)
        {
            var idle = ForcedCount(store, stages, first, neededKwh, flatOut: false);
            var count = idle > 0 ? idle : ForcedCount(store, stages, first, neededKwh, flatOut: true);
            if (count == 0)
            {
                return;
            }

            for (var end = first + count; first < end; first++)
            {
                ref var stage = ref stages[first];
                stage.MinKw = stage.MaxKw = idle > 0 ? stage.MinKw : stage.MaxKw;
                neededKwh += stage.LossKwh - store.StoredKwh(stage.MinKw * store.Horizon.Hours[first]);
                stage.MaxSpillKwh = 0;
                stage.MinNeededKwh -= EasingKwh;
                stage.MaxNeededKwh += EasingKwh;
            }
        }
    }

    /// <summary>
    /// After how many intervals at its least power the store is just full, or at its most just empty. Zero if never.
    /// </summary>
    private static int ForcedCount(Store store, ReadOnlySpan<Stage> stages, int first, double neededKwh, bool flatOut)
    {
        for (var t = first; t < stages.Length; t++)
        {
            ref readonly var stage = ref stages[t];
            neededKwh += stage.LossKwh - store.StoredKwh((flatOut ? stage.MaxKw : stage.MinKw) * store.Horizon.Hours[t]);
            var isEmpty = neededKwh - stage.MaxSpillKwh > stage.MaxNeededKwh - TouchingKwh;
            if (flatOut ? isEmpty : neededKwh < stage.MinNeededKwh + TouchingKwh)
            {
                return flatOut && stage.MaxSpillKwh > 0 ? 0 : t + 1 - first;
            }

            if (neededKwh < stage.MinNeededKwh || neededKwh > stage.MaxNeededKwh)
            {
                return 0;
            }
        }

        return 0;
    }
}
