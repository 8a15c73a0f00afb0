using Der.Operations.Rebates;
using NodaTime;

namespace Der.Operations.Settling;

/// <summary>One zone's money for one month.</summary>
public sealed record Settlement
{
    public required YearMonth Month { get; init; }

    /// <summary>One more than that of the settlement last issued for the month.</summary>
    public required int Revision { get; init; }

    /// <summary>Null for a draft.</summary>
    public DateTimeOffset? IssuedAt { get; init; }

    public required bool IsMonthOver { get; init; }

    /// <summary>The rebates add up to this, unless no device has earned any.</summary>
    public required decimal Pot { get; init; }

    public required RebateRule Rule { get; init; }

    public required IReadOnlyList<HomeSettlement> Homes { get; init; }

    /// <summary>Whether it says nothing that an earlier one did not.</summary>
    public bool Repeats(Settlement earlier) => (Pot, Rule) == (earlier.Pot, earlier.Rule)
        && Homes.Select(home => home with { Correction = 0 })
            .SequenceEqual(earlier.Homes.Select(home => home with { Correction = 0 }));
}

/// <summary>Each amount is in whole cents. Compensation and rebate are paid to the home, and the rest by it.</summary>
public sealed record HomeSettlement
{
    public required string Home { get; init; }

    /// <summary>Null, like the currency, for a home with no contract.</summary>
    public string? Tariff { get; init; }

    public string? Currency { get; init; }

    public double? LevelKw { get; init; }

    public decimal EnergyKwh { get; init; }

    /// <summary>While the level was in force, whether or not the tariff puts a price on it.</summary>
    public decimal AboveLevelKwh { get; init; }

    public decimal EstimatedKwh { get; init; }

    /// <summary>The share of the month that has readings. The rest is billed as no energy.</summary>
    public double Coverage { get; init; }

    /// <summary>Readings are estimated or missing, so late data may change the amounts.</summary>
    public bool IsEstimated { get; init; }

    public decimal Fixed { get; init; }

    public decimal Capacity { get; init; }

    public decimal Energy { get; init; }

    public decimal Excess { get; init; }

    public decimal Premium { get; init; }

    public decimal Compensation { get; init; }

    public decimal Rebate { get; init; }

    public decimal Total => Fixed + Capacity + Energy + Excess + Premium - Compensation - Rebate;

    /// <summary>The total less that of the settlement last issued. Zero in the first.</summary>
    public decimal Correction { get; init; }
}
