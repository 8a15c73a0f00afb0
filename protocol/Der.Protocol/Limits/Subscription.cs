using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Der.Protocol;

public enum SubscriptionKind
{
    /// <summary>Energy above the level always costs extra.</summary>
    Static = 1,

    /// <summary>The home is held to the level during an activation, which arrives as a limit.</summary>
    Dynamic = 2,

    /// <summary>Energy above the level costs extra during an activation, which arrives as a priced limit.</summary>
    Financial = 3,

    /// <summary>The meter disconnects the home above the level, at any time.</summary>
    Contracted = 4,
}

public sealed record Subscription
{
    [Description("Dynamic and financial levels matter only in activations, which arrive as limits. The others always do.")]
    public required SubscriptionKind Kind { get; init; }

    [Range(0, Bounds.MaxKw)]
    public required double LevelKw { get; init; }

    [Description("The level in the tariff's off-peak hours, if it differs.")]
    [Range(0, Bounds.MaxKw)]
    public double? OffPeakKw { get; init; }

    [Description("Since when this level has been billed. If absent, since the home heard of it.")]
    public DateTimeOffset? From { get; init; }

    [Description("The clock window whose mean import is compared with the level.")]
    [Range(60, 3600.0)]
    public int AveragingSeconds { get; init; } = 3600;
}
