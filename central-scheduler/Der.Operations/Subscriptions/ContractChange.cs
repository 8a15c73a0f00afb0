namespace Der.Operations.Subscriptions;

/// <summary>New <see cref="ContractTerms"/> for one home. What is left out stays as it was.</summary>
public sealed record ContractChange
{
    public required string Home { get; init; }

    public double? LevelKw { get; init; }

    public double? OffPeakKw { get; init; }

    public bool? Protected { get; init; }

    public decimal? PaymentPerHour { get; init; }

    public decimal? PaymentPerOutage { get; init; }

    public double? CapHours { get; init; }
}

/// <summary>Changes that are made all together or not at all.</summary>
public sealed record ContractChanges
{
    public required IReadOnlyList<ContractChange> Homes { get; init; }

    /// <summary>The text of a tariff file. Null leaves each home its tariff.</summary>
    public string? Tariff { get; init; }

    /// <summary>Null means the present month.</summary>
    public NodaTime.YearMonth? From { get; init; }

    /// <summary>Waives the rule on changes, and allows a past month to be changed: for a move, say, or a mistake.</summary>
    public string? Reason { get; init; }
}
