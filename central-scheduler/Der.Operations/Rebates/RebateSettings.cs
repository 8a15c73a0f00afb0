namespace Der.Operations.Rebates;

public enum RebateRule
{
    /// <summary>Jobs by value times energy, with notice capped, and batteries by the capacity that they offered.</summary>
    Metered = 1,

    /// <summary>Jobs by value alone, and batteries equally. A tiny job with a distant deadline can game it.</summary>
    Published = 2,
}

public sealed record RebateSettings
{
    public const decimal MaxPot = 1_000_000_000;

    /// <summary>What is shared among the zone's homes each month.</summary>
    public decimal Pot { get; init; }

    public RebateRule Rule { get; init; } = RebateRule.Metered;

    public double BatteryShare { get; init; } = 0.5;

    public double NoticeCapHours { get; init; } = 12;
}
