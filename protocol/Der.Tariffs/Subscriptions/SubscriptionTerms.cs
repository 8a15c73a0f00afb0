namespace Der.Tariffs;

public enum SubscriptionKind
{
    /// <summary>Energy above the level always costs the excess price.</summary>
    Static,

    /// <summary>The home is held to its level during activations. There is no excess price.</summary>
    Dynamic,

    /// <summary>Energy above the level costs the excess price during activations.</summary>
    Financial,

    /// <summary>The level is a limit at all times, as with Spain's contracted power.</summary>
    Contracted,
}

/// <summary>What a subscribed level costs and which levels can be had.</summary>
public sealed record SubscriptionTerms
{
    public required SubscriptionKind Kind { get; init; }

    public required decimal PerKwYear { get; init; }

    /// <summary>Replaces the ordinary energy price on energy above the level. Null for the kinds that limit instead.</summary>
    public decimal? ExcessPerKwh { get; init; }

    public LevelRules Levels { get; init; } = new();

    public ChangeRule Changes { get; init; } = new();

    /// <summary>Hours with a level and a price of their own.</summary>
    public OffPeakTerms? OffPeak { get; init; }

    /// <summary>The level that counts at a time, or null if drawing more neither costs extra nor is forbidden.</summary>
    public double? LevelInForceKw(SubscribedLevel level, TariffTime time, bool isActivated)
    {
        if (Kind is SubscriptionKind.Dynamic or SubscriptionKind.Financial && !isActivated)
        {
            return null;
        }

        return OffPeak?.Contains(time) == true ? level.OffPeakKw ?? level.Kw : level.Kw;
    }
}

public sealed record OffPeakTerms(IReadOnlyList<Times> When, decimal PerKwYear)
{
    public bool Contains(TariffTime time) => When.Any(times => times.Contains(time));
}

/// <summary>A home's level, from a time until its next level begins.</summary>
/// <param name="OffPeakKw">For tariffs with off-peak hours. Null means the same as <paramref name="Kw"/>.</param>
public sealed record SubscribedLevel(double Kw, DateTimeOffset From = default, double? OffPeakKw = null);
