namespace Der.Tariffs;

/// <summary>The levels on offer. The default is any level from zero up.</summary>
public sealed record LevelRules
{
    private const double ToleranceKw = 1e-9;

    /// <summary>Levels are multiples of this. Null means continuous.</summary>
    public double? StepKw { get; init; }

    /// <summary>Ascending. If there are any, they are the only levels and the step is not used.</summary>
    public IReadOnlyList<double> ListKw { get; init; } = [];

    public double MinimumKw { get; init; }

    public double? MaximumKw { get; init; }

    /// <summary>Whether the minimum and maximum leave any level at all.</summary>
    public bool OffersAny => ListKw.Count > 0 ? ListKw.Any(IsInRange) : IsInRange(StepAbove(MinimumKw));

    /// <summary>The nearest level on offer on each side. They are equal for a level on offer, or one outside the range.</summary>
    public (double BelowKw, double AboveKw) Around(double kw)
    {
        if (ListKw.Count > 0)
        {
            var offered = ListKw.Where(IsInRange).ToList();
            return (
                offered.LastOrDefault(level => level <= kw + ToleranceKw, offered[0]),
                offered.FirstOrDefault(level => level >= kw - ToleranceKw, offered[^1]));
        }

        var highestKw = MaximumKw is { } maximum ? StepBelow(maximum) : double.MaxValue;
        var inRangeKw = Math.Min(Math.Max(kw, StepAbove(MinimumKw)), highestKw);
        return (StepBelow(inRangeKw), StepAbove(inRangeKw));
    }

    /// <summary>Why a level cannot be had, or null if it can.</summary>
    public string? FindFault(double kw)
    {
        if (!double.IsFinite(kw))
        {
            return "the level must be a number of kW";
        }

        var (belowKw, aboveKw) = Around(kw);
        if (Math.Abs(belowKw - kw) <= ToleranceKw)
        {
            return null;
        }

        var nearest = belowKw == aboveKw ? $"level is {belowKw} kW" : $"levels are {belowKw} and {aboveKw} kW";
        return $"{kw} kW is not on offer; the nearest {nearest}";
    }

    private bool IsInRange(double kw) => kw >= MinimumKw - ToleranceKw && !(kw > MaximumKw + ToleranceKw);

    // Rounding keeps 3 × 0.1 from showing as 0.30000000000000004.
    private double StepBelow(double kw) => StepKw is { } step ? Math.Round(Math.Floor((kw + ToleranceKw) / step) * step, 9) : kw;

    private double StepAbove(double kw) =>
        StepKw is { } step ? Math.Round(Math.Ceiling((kw - ToleranceKw) / step) * step, 9) + 0.0 : kw;
}
