namespace Der.Tariffs;

/// <param name="Energy">For all energy that is not billed as excess.</param>
public readonly record struct Charges(decimal Fixed, decimal Capacity, decimal Energy, decimal Excess)
{
    public decimal Total => Fixed + Capacity + Energy + Excess;
}

/// <summary>One home's grid bill for one month.</summary>
public sealed record Bill
{
    /// <summary>As invoiced: each item is rounded to hundredths, so the items add up to the total.</summary>
    public Charges Charges =>
        new(Round(Unrounded.Fixed), Round(Unrounded.Capacity), Round(Unrounded.Energy), Round(Unrounded.Excess));

    public required Charges Unrounded { get; init; }

    public required decimal EnergyKwh { get; init; }

    /// <summary>Energy above the level while it was in force, also where the tariff puts no price on it.</summary>
    public required decimal AboveLevelKwh { get; init; }

    public required decimal EstimatedKwh { get; init; }

    /// <summary>The share of the month that has readings, from 0 to 1. The rest is billed as no energy.</summary>
    public required double Coverage { get; init; }

    /// <summary>Some readings were longer than the tariff's window, so peaks and excess are lower bounds.</summary>
    public required bool HasCoarseReadings { get; init; }

    /// <summary>One for each of the tariff's peak charges.</summary>
    public required IReadOnlyList<double> BilledPeaksKw { get; init; }

    public required PeakMemory Peaks { get; init; }

    private static decimal Round(decimal money) => Math.Round(money, 2, MidpointRounding.AwayFromZero);
}
