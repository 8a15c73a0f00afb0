using Der.Input.Documents;

namespace Der.Scheduling.Files;

/// <summary>
/// What a scenario file may hold. The ranges are far beyond any real feeder, and keep the solvers' numbers sane.
/// </summary>
internal static class Ranges
{
    public const int MaxIntervals = 2_000;
    public const int MaxDevices = 1_000_000;
    public const int MaxNodes = 500_000;
    public const int MaxProfileSteps = 1_000;

    /// <summary>Devices, homes and nodes together, times the number of intervals.</summary>
    public const long MaxCells = 64_000_000;

    public const double MaxHours = 8_784;

    private const double Large = 1e7;

    public static Bounds IntervalHours => Bounds.Between(0.0001, 168);

    public static Bounds Hours => Bounds.Between(0, MaxHours);

    public static Bounds SignedHours => Bounds.Between(-MaxHours, MaxHours);

    /// <summary>A power, an energy or a weight.</summary>
    public static Bounds Amount => Bounds.Between(0, Large);

    public static Bounds SignedAmount => Bounds.Between(-Large, Large);

    public static Bounds RatedKw => Bounds.Between(0.001, Large);

    public static Bounds Efficiency => Bounds.Between(0.1, 1);

    public static Bounds PvFactor => Bounds.Between(0, 2);

    public static Bounds LoadFactor => Bounds.Between(0, 100);

    /// <summary>As a share of a rating.</summary>
    public static Bounds Loading => Bounds.Above(0, atMost: 10);

    public static Bounds VoltagePu => Bounds.Above(0, atMost: 2);

    public static Bounds SignedPu => Bounds.Between(-1, 1);
}
