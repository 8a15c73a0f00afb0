using Der.Simulator.Households;
using Der.Simulator.Judging;
using Der.Tariffs;

namespace Der.Simulator.Activations;

/// <summary>
/// Holds the homes' true imports against their levels, and watches the grid in the hours after each activation.
/// </summary>
internal sealed class ActivationJudge(
    IReadOnlyList<ClockWindow> periods, Neighbourhood uncontrolled, Neighbourhood scheduled, GridJudge grid)
{
    private const int MaxListedOverruns = 20;

    // One watt-hour in an hour, which no meter resolves.
    private const double ToleranceKw = 0.001;
    private static readonly TimeSpan Rebound = TimeSpan.FromHours(2);

    private readonly Dictionary<(string Home, DateTimeOffset Start), (int Minutes, double ImportKw, double BaseKw)> sums = [];
    private readonly List<double> reliefKw = [];
    private readonly List<(double Kw, Verdict Verdict)> rebound = [];

    /// <summary>The run must go on until then, even if its days are over.</summary>
    public DateTimeOffset WatchesUntil => periods[^1].End + Rebound;

    public void RecordMinute(DateTimeOffset start)
    {
        if (periods.FirstOrDefault(period => period.Start <= start && start < period.End) is not { Length.Ticks: > 0 } running)
        {
            return;
        }

        reliefKw.Add(uncontrolled.Homes.Sum(home => home.Kw) - scheduled.Homes.Sum(home => home.Kw));
        var hour = start.AddMinutes(-start.Minute);
        foreach (var home in scheduled.Homes.Where(home => home.HasAgent))
        {
            var key = (home.Id, hour > running.Start ? hour : running.Start);
            var (minutes, importKw, baseKw) = sums.GetValueOrDefault(key);
            sums[key] = (minutes + 1, importKw + Math.Max(0, home.Kw), baseKw + Math.Max(0, home.BaseKw));
        }
    }

    public void CloseWindow(DateTimeOffset end, GridWindow window, GridWindow uncontrollable)
    {
        if (periods.Any(period => end > period.End && end <= period.End + Rebound))
        {
            rebound.Add((window.Kw, grid.Judge(window, uncontrollable)));
        }
    }

    public ActivationOutcome Conclude(DailyPeriod period, IReadOnlyDictionary<string, double> levelsKw)
    {
        var over = sums
            .Select(pair => (pair.Value.Minutes, Window: new Overrun(
                pair.Key.Home,
                pair.Key.Start,
                levelsKw[pair.Key.Home],
                pair.Value.ImportKw / pair.Value.Minutes,
                pair.Value.BaseKw / pair.Value.Minutes)))
            .Where(entry => entry.Window.MeanKw > entry.Window.LevelKw + ToleranceKw)
            .ToLookup(entry => entry.Window.UncontrollableKw <= entry.Window.LevelKw);
        var (avoidable, unavoidable) = (over[true], over[false]);
        return new ActivationOutcome
        {
            Period = period.ToString(),
            Homes = levelsKw.Count,
            MeanLevelKw = levelsKw.Values.Average(kw => (double?)kw),
            HomesOverLimit = avoidable.DistinctBy(entry => entry.Window.Home).Count(),
            HomesOverByUncontrollableLoad = unavoidable.DistinctBy(entry => entry.Window.Home).Count(),
            ExcessKwh = avoidable.Sum(entry => (entry.Window.MeanKw - entry.Window.LevelKw) * entry.Minutes / 60),
            ReliefKw = reliefKw.Average(),
            ReboundPeakKw = rebound.Max(window => window.Kw),
            ReboundViolationMinutes = rebound.Count(window => window.Verdict == Verdict.Violation) * GridWindow.Minutes,
            Overruns = [.. avoidable.Select(entry => entry.Window).OrderBy(window => window.LevelKw - window.MeanKw)
                .Take(MaxListedOverruns)],
        };
    }
}
