using NodaTime;

namespace Der.Tariffs;

/// <param name="ImportKwh">Below zero counts as zero.</param>
public readonly record struct MeteredEnergy(DateTimeOffset Start, TimeSpan Length, double ImportKwh, bool IsEstimated = false);

/// <summary>What a home's bill for one calendar month depends on.</summary>
/// <param name="Readings">Of any length and in any order, without overlaps. What lies outside the month is ignored.</param>
public sealed record MeteredMonth(YearMonth Month, IEnumerable<MeteredEnergy> Readings)
{
    /// <summary>
    /// A change within the month is billed by time. Before the first level there is no capacity or excess charge.
    /// </summary>
    public IReadOnlyList<SubscribedLevel> Levels { get; init; } = [];

    /// <summary>When the home was under an activation. They may overlap.</summary>
    public IReadOnlyList<ClockWindow> Activations { get; init; } = [];

    /// <summary>For charges that average several months: <see cref="Bill.Peaks"/> of the month before.</summary>
    public PeakMemory EarlierPeaks { get; init; } = PeakMemory.Empty;
}
