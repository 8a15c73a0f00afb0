using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Der.Protocol;

/// <summary>All the limits that the DSO has set for a home. A newer document replaces the whole list.</summary>
public sealed record HomeLimits : IMessage, IHasRules
{
    public static Channel Channel => Channel.Limits;

    public required DocumentVersion Version { get; init; }

    [Description("When it was published. It tells a home whose clock is not set that the time is at least this.")]
    public DateTimeOffset? IssuedAt { get; init; }

    [Description("Where limits overlap, all of them apply. An empty list lifts them all.")]
    [Length(0, 100)]
    public required IReadOnlyList<PowerLimit> Limits { get; init; }

    [Description("The capacity that the home has bought. Absent if it has none.")]
    public Subscription? Subscription { get; init; }

    [Description("The text of the home's tariff file, from which it works out its worthwhile peak and its bill.")]
    [Length(1, Bounds.MaxTariffLength)]
    public string? Tariff { get; init; }

    [Description("After a limit or a blackout ends, each home waits its own share of this time before it takes more.")]
    [Range(0, 3600.0)]
    public int? SpreadSeconds { get; init; }

    [Description("What holds while the home cannot hear the DSO. If absent, only the limits that it already has.")]
    public OfflineRule? Offline { get; init; }

    [Description("Someone in the home depends on power, so it is never disconnected.")]
    public bool Protected { get; init; }

    string? IHasRules.FindFault() => FieldRules.FindRepeatedId(Limits.Select(limit => limit.Id));
}

// The serializer reads "import, export" as the two values combined. These numbers make that no value at all.
public enum FlowDirection
{
    Import = 1,
    Export = 2,
}

public enum LimitScope
{
    /// <summary>Everything behind the meter.</summary>
    Connection = 1,

    /// <summary>The devices that the agent controls, taken together.</summary>
    Controllable = 2,
}

public sealed record PowerLimit : IHasRules
{
    [Id]
    public required string Id { get; init; }

    public required FlowDirection Direction { get; init; }

    [Description("Zero forbids the flow.")]
    [Range(0, Bounds.MaxKw)]
    public required double LimitKw { get; init; }

    [Description("Everything behind the meter, or only the devices that the agent controls.")]
    public required LimitScope Covers { get; init; }

    [Description("The clock window whose mean power is limited: 3600 for a subscription, a few seconds for a feeder.")]
    [Range(1, 3600.0)]
    public required int AveragingSeconds { get; init; }

    public required DateTimeOffset Start { get; init; }

    [Description("If absent, the limit holds until a newer document drops it.")]
    public DateTimeOffset? End { get; init; }

    [Description("Narrows a limit on controllable devices to those with these ids, as section 14a EnWG needs.")]
    [Length(1, Bounds.MaxDevices)]
    public IReadOnlyList<string>? Devices { get; init; }

    [Description("Going over costs money and is not forbidden, as under a financial subscription.")]
    public bool Priced { get; init; }

    public bool IsInForceAt(DateTimeOffset time) => Start <= time && (End is null || time < End);

    string? IHasRules.FindFault()
    {
        if (End <= Start)
        {
            return "end must be after start.";
        }

        return Devices is not null && Covers != LimitScope.Controllable ? "devices needs covers to be controllable." : null;
    }
}
