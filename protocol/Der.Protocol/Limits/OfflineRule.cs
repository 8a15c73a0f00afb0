using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Der.Protocol;

/// <summary>The limits that a home has agreed to keep for as long as its link is down, beside any others in force.</summary>
public sealed record OfflineRule
{
    [Description("How long the link must have been down.")]
    [Range(0, 7 * 24 * 3600.0)]
    public required int AfterSeconds { get; init; }

    [Description("Absent if unlimited.")]
    [Range(0, Bounds.MaxKw)]
    public double? ImportLimitKw { get; init; }

    [Description("Absent if unlimited.")]
    [Range(0, Bounds.MaxKw)]
    public double? ExportLimitKw { get; init; }

    [Description("Everything behind the meter, or only the devices that the agent controls.")]
    public required LimitScope Covers { get; init; }

    [Description("The clock window whose mean power is limited.")]
    [Range(1, 3600.0)]
    public required int AveragingSeconds { get; init; }
}
