using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Der.Protocol;

/// <summary>What a home tells the DSO: all of its flexible devices, and what it has metered since its last report.</summary>
public sealed record HomeReport : IMessage, IHasRules
{
    public static Channel Channel => Channel.Report;

    [Description("When the devices were in this state. The report with the latest time replaces all earlier ones.")]
    public required DateTimeOffset At { get; init; }

    [Description("The most that the home's main fuse lets it import or export, over all phases. Absent if unknown.")]
    [Range(Bounds.MinKw, Bounds.MaxKw)]
    public double? FuseKw { get; init; }

    [Description("The mean power of flexible devices that cannot be planned now, such as a heater that is still being learned.")]
    [Range(0, Bounds.MaxKw)]
    public double UnplannedKw { get; init; }

    [Description("Every device that can be planned now. A charger with no car, or an idle appliance, is left out.")]
    [Length(0, Bounds.MaxDevices)]
    public required IReadOnlyList<DeviceReport> Devices { get; init; }

    [Description("Metered periods, oldest first. Sending one twice does no harm.")]
    [Length(0, Bounds.MaxReadings)]
    public IReadOnlyList<Reading> Readings { get; init; } = [];

    [Description("Every device with a known rating, in use or not. The floor of section 14a EnWG follows from these.")]
    [Length(0, Bounds.MaxDevices)]
    public IReadOnlyList<InstalledDevice> Installed { get; init; } = [];

    [Description("What has given way since the last report.")]
    [Length(0, Bounds.MaxAlarms)]
    public IReadOnlyList<Curtailment> Curtailed { get; init; } = [];

    [Description("Everything that is wrong now. An alarm that is no longer listed has ended.")]
    [Length(0, Bounds.MaxAlarms)]
    public IReadOnlyList<Alarm> Alarms { get; init; } = [];

    [Description("Drawn at random when the agent starts. Two values that take turns show two agents with one identity.")]
    [Id]
    public string? Instance { get; init; }

    string? IHasRules.FindFault() => Readings.Any(reading => reading.Start > At)
        ? "a reading starts after the time of the report."
        : FieldRules.FindRepeatedId(Devices.Select(device => device.Id));
}
