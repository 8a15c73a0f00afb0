namespace Der.Scheduling.Dispatch;

/// <summary>The most hours that a customer may be off supply, by faults and dispatch together, in any 365 days.</summary>
public sealed record HourCap(double HoursPerYear)
{
    internal const double ToleranceHours = 1e-9;
    private const int Seasons = 4;

    /// <summary>Each season may also take no more than a quarter of the cap.</summary>
    public bool IsSeasonal { get; init; }

    /// <summary>Set aside for the faults to be expected at the customer's load point.</summary>
    public double FaultHoursPerYear { get; init; }

    /// <summary>The same for the present season. The default is a quarter of the year's.</summary>
    public double? FaultHoursInSeason { get; init; }

    /// <summary>What the tighter cap leaves for dispatch. It is negative for a customer who is past it already.</summary>
    public double HoursLeft(double usedInYear, double usedInSeason = 0)
    {
        var inYear = HoursPerYear - FaultHoursPerYear - usedInYear;
        var inSeason = (HoursPerYear / Seasons) - (FaultHoursInSeason ?? FaultHoursPerYear / Seasons) - usedInSeason;
        return IsSeasonal ? Math.Min(inYear, inSeason) : inYear;
    }
}
