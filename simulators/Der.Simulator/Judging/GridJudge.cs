using Der.Grid.Linear;
using Der.Grid.Model;

namespace Der.Simulator.Judging;

internal enum Verdict
{
    Within,

    /// <summary>Only limits that the uncontrollable load alone also breaks are broken.</summary>
    Background,

    Violation,
}

/// <summary>The grid's extremes in one window. One that the feeder has no watch for is null.</summary>
internal sealed record GridState(double Kw, double LossesKw, double? MinVoltagePu, double? MaxVoltagePu, double? MaxLoading)
{
    public bool HasCollapsed { get; init; }
}

/// <summary>A place that was the furthest beyond its limit in some windows.</summary>
/// <param name="Worst">Its worst mean, in pu or as a share of its rating. Null where the network collapsed.</param>
internal sealed record Trouble(string Place, WatchKind? Kind, int Minutes, double? Worst);

/// <summary>
/// Holds each window of a run against the limits, and against the same window with the uncontrollable load alone.
/// </summary>
internal sealed class GridJudge(IReadOnlyList<Watch> watches, GridLimits limits)
{
    private readonly Dictionary<int, (int Minutes, double Worst)> troubles = [];
    private int collapsedMinutes;

    /// <summary>The longest-lasting first. Their minutes add up to the violation minutes.</summary>
    public IEnumerable<Trouble> Troubles => troubles
        .Select(pair => new Trouble($"{watches[pair.Key]}", watches[pair.Key].Kind, pair.Value.Minutes, pair.Value.Worst))
        .Append(new Trouble("the whole network, which collapsed", Kind: null, collapsedMinutes, Worst: null))
        .Where(trouble => trouble.Minutes > 0)
        .OrderByDescending(trouble => trouble.Minutes);

    public GridState Describe(GridWindow window)
    {
        double? minPu = null, maxPu = null, maxLoading = null;
        for (var index = 0; index < watches.Count; index++)
        {
            var value = window.Watched[index];
            if (watches[index].Kind == WatchKind.Voltage)
            {
                (minPu, maxPu) = (Math.Min(minPu ?? value, value), Math.Max(maxPu ?? value, value));
            }
            else
            {
                maxLoading = Math.Max(maxLoading ?? value, value);
            }
        }

        return new GridState(window.Kw, window.LossesKw, minPu, maxPu, maxLoading) { HasCollapsed = window.HasCollapsed };
    }

    public Verdict Judge(GridWindow window, GridWindow uncontrollable)
    {
        if (window.HasCollapsed)
        {
            collapsedMinutes += uncontrollable.HasCollapsed ? 0 : GridWindow.Minutes;
            return uncontrollable.HasCollapsed ? Verdict.Background : Verdict.Violation;
        }

        var verdict = Verdict.Within;
        (int Index, double Excess)? worst = null;
        for (var index = 0; index < watches.Count; index++)
        {
            var excess = limits.Excess(watches[index], window.Watched[index]);
            if (excess > 0 && BreakTheSameLimit(watches[index], window.Watched[index], uncontrollable.Watched[index]))
            {
                verdict = Verdict.Background;
            }
            else if (excess > (worst?.Excess ?? 0))
            {
                worst = (index, excess);
            }
        }

        if (worst is not { Index: var place })
        {
            return verdict;
        }

        Blame(place, window.Watched[place]);
        return Verdict.Violation;
    }

    // A voltage that is too high by itself does not excuse one that is too low.
    private bool BreakTheSameLimit(Watch watch, double value, double uncontrollable) => limits.Excess(watch, uncontrollable) > 0
        && (watch.Kind != WatchKind.Voltage || (value < limits.MinVoltagePu) == (uncontrollable < limits.MinVoltagePu));

    private void Blame(int index, double value)
    {
        var (minutes, worst) = troubles.GetValueOrDefault(index, (0, value));
        var isWorse = limits.Excess(watches[index], value) > limits.Excess(watches[index], worst);
        troubles[index] = (minutes + GridWindow.Minutes, isWorse ? value : worst);
    }
}
