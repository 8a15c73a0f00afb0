using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Der.Protocol;

/// <summary>What the DSO wants a home's devices to do, and the envelope that the home as a whole should stay inside.</summary>
public sealed record HomePlan : IMessage, IHasRules
{
    public static Channel Channel => Channel.Plan;

    public required DocumentVersion Version { get; init; }

    [Description("The start of the first interval. The plan expires at the end of the last.")]
    public required DateTimeOffset Start { get; init; }

    [Description("Until then the envelope outranks deadlines and comfort. A plan that is not replaced by then yields to them.")]
    public required DateTimeOffset FirmUntil { get; init; }

    [Length(1, Bounds.MaxIntervals)]
    public required IReadOnlyList<PlanInterval> Intervals { get; init; }

    [Length(0, Bounds.MaxDevices)]
    public required IReadOnlyList<DeviceSchedule> Devices { get; init; }

    string? IHasRules.FindFault()
    {
        var starts = Intervals.Select(interval => interval.End).Prepend(Start);
        if (Intervals.Zip(starts, (interval, start) => interval.End <= start).Contains(true))
        {
            return "every interval must end after it starts.";
        }

        return Devices.FirstOrDefault(device => device.PowerKw.Count != Intervals.Count) is { } uneven
            ? $"device '{uneven.Id}' has {uneven.PowerKw.Count} powers for {Intervals.Count} intervals."
            : FieldRules.FindRepeatedId(Devices.Select(device => device.Id));
    }
}

public sealed record PlanInterval
{
    [Description("Its end, which is the next one's start.")]
    public required DateTimeOffset End { get; init; }

    [Description("The most that the home should import, as a mean over the interval. Absent if unlimited.")]
    [Range(0, Bounds.MaxKw)]
    public double? ImportLimitKw { get; init; }

    [Description("The most that the home should export, as a mean over the interval. Absent if unlimited.")]
    [Range(0, Bounds.MaxKw)]
    public double? ExportLimitKw { get; init; }
}

public sealed record DeviceSchedule : IHasRules
{
    [Id]
    public required string Id { get; init; }

    [Description("For a job, its registeredAt. The schedule does not apply to any other job of the device.")]
    public DateTimeOffset? RegisteredAt { get; init; }

    [Description("The mean power in each interval. Null leaves the device to itself: a battery serves its home, PV runs free.")]
    [Length(1, Bounds.MaxIntervals)]
    public required IReadOnlyList<double?> PowerKw { get; init; }

    [Description("The energy that the plan expects the device to go without, in all its intervals together.")]
    [Range(0, Bounds.MaxKwh)]
    public double ShortfallKwh { get; init; }

    string? IHasRules.FindFault() => PowerKw.Any(power => Math.Abs(power ?? 0) > Bounds.MaxKw)
        ? $"powerKw must be between -{Bounds.MaxKw} and {Bounds.MaxKw}."
        : null;
}
