using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Der.Protocol;

public enum CurtailmentCause
{
    Fuse = 1,
    DsoLimit = 2,

    /// <summary>A subscription, a priced limit or a peak tariff.</summary>
    Tariff = 3,
    Envelope = 4,
}

/// <summary>What a device wanted and was measured not to take. One that ignores its command has given up nothing.</summary>
public sealed record Curtailment
{
    [Id]
    public required string Device { get; init; }

    public required CurtailmentCause Cause { get; init; }

    [Description("What it goes without now.")]
    [Range(0, Bounds.MaxKw)]
    public required double PowerKw { get; init; }

    [Description("What it has gone without since the last report. It may catch up later.")]
    [Range(0, Bounds.MaxKwh)]
    public required double EnergyKwh { get; init; }
}
