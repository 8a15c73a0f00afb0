using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Der.Protocol;

/// <summary>The energy of one five-minute period on the clock.</summary>
public sealed record Reading : IHasRules
{
    public static TimeSpan Period { get; } = TimeSpan.FromMinutes(5);

    [Description("The start of the period: a whole multiple of five minutes.")]
    public required DateTimeOffset Start { get; init; }

    [Description("Taken from the grid.")]
    [Range(0, Bounds.MaxKwh)]
    public required double ImportKwh { get; init; }

    [Description("Fed into the grid.")]
    [Range(0, Bounds.MaxKwh)]
    public required double ExportKwh { get; init; }

    [Description("Import less export, without any of the flexible devices or PV.")]
    [Range(-Bounds.MaxKwh, Bounds.MaxKwh)]
    public required double UncontrolledKwh { get; init; }

    [Description("Produced by PV. Absent if there is none, or if it was curtailed.")]
    [Range(0, Bounds.MaxKwh)]
    public double? PvKwh { get; init; }

    [Description("Drawn by the devices that a limit in force names. Absent if none does.")]
    [Range(0, Bounds.MaxKwh)]
    public double? NamedDevicesKwh { get; init; }

    [Description("More than 30 s of the period were filled in. A measured reading of the period replaces this one.")]
    public bool Estimated { get; init; }

    /// <summary>The start of the period that holds <paramref name="time"/>.</summary>
    public static DateTimeOffset PeriodOf(DateTimeOffset time) =>
        new(time.UtcTicks - (time.UtcTicks % Period.Ticks), TimeSpan.Zero);

    string? IHasRules.FindFault() => PeriodOf(Start) == Start ? null : "start must be a whole multiple of five minutes.";
}
