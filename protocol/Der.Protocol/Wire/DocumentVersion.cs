using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Der.Protocol;

/// <summary>Orders a home's plans, and its limits: first by epoch, then by sequence.</summary>
public sealed record DocumentVersion
{
    // The largest whole number that JavaScript holds exactly.
    private const double Largest = 9_007_199_254_740_991;

    [Description("Rises whenever the server starts, so that a server restored from a backup is still obeyed.")]
    [Range(0, Largest)]
    public required long Epoch { get; init; }

    [Description("Rises with each document of an epoch.")]
    [Range(0, Largest)]
    public required long Sequence { get; init; }

    /// <summary>Any version is newer than none.</summary>
    public bool IsNewerThan(DocumentVersion? other) =>
        other is null || Epoch > other.Epoch || (Epoch == other.Epoch && Sequence > other.Sequence);

    public override string ToString() => $"{Epoch}.{Sequence}";
}
