using Der.Protocol;

namespace Der.Operations.Activations;

public enum ActivationKind
{
    /// <summary>Each home with a dynamic or financial subscription goes to its level.</summary>
    Subscription = 1,
    ImportLimit,
    ExportLimit,

    /// <summary>Each home's controllable devices go to the floor of section 14a EnWG.</summary>
    Floor14a,

    /// <summary>A stated power is taken off, by switching off the devices of the homes that ask least for it.</summary>
    Dispatch,

    /// <summary>A fault that has passed. It limits nobody, but is compensated and counts against the caps on hours.</summary>
    Outage,
}

/// <summary>What an operator asks for. With neither a radial nor homes, it concerns the whole zone.</summary>
public sealed record ActivationRequest
{
    /// <summary>Chosen by whoever asks, so that asking twice does no harm.</summary>
    public required string Id { get; init; }

    public required ActivationKind Kind { get; init; }

    /// <summary>A line, transformer or bus of the feeder. It stands for all the homes that are supplied through it.</summary>
    public string? Radial { get; init; }

    public IReadOnlyList<string>? Homes { get; init; }

    /// <summary>Null, like a time that has passed, means now.</summary>
    public DateTimeOffset? Start { get; init; }

    /// <summary>With neither this nor <see cref="Minutes"/>, it lasts until it is cancelled.</summary>
    public DateTimeOffset? End { get; init; }

    public double? Minutes { get; init; }

    /// <summary>For each home, under an import or export limit.</summary>
    public double? LimitKw { get; init; }

    /// <summary>Of an import limit. The default is the whole connection.</summary>
    public LimitScope? Covers { get; init; }

    /// <summary>Of an import or export limit. The default makes it a cap on the present power.</summary>
    public int? AveragingSeconds { get; init; }

    /// <summary>For all homes together, in a dispatch.</summary>
    public double? ReductionKw { get; init; }

    /// <summary>How much more a dispatch may take off. Null allows whatever is cheapest.</summary>
    public double? OvershootKw { get; init; }

    public string? Reason { get; init; }

    /// <summary>Records compare their lists by reference.</summary>
    public bool IsSameAs(ActivationRequest other) =>
        this with { Homes = null } == other with { Homes = null } && (Homes ?? []).SequenceEqual(other.Homes ?? []);
}
