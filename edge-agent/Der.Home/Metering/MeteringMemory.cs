using Der.Protocol;

namespace Der.Home.Metering;

/// <summary>The energy that a restart must not forget.</summary>
public sealed record MeteringMemory
{
    /// <summary>The end of what has been measured.</summary>
    public DateTimeOffset? BookedUntil { get; init; }

    /// <summary>What the home may import once the agent has stopped, and its devices are left to themselves.</summary>
    public double UnattendedKw { get; init; }

    public IReadOnlyList<LedgerMinute> LastHour { get; init; } = [];

    public IReadOnlyDictionary<DateTimeOffset, Energy> OpenPeriods { get; init; } = new Dictionary<DateTimeOffset, Energy>();

    public IReadOnlyList<Reading> Undelivered { get; init; } = [];

    public IReadOnlyList<Gap> Gaps { get; init; } = [];

    public RegisterMark? ImportRegister { get; init; }

    public RegisterMark? ExportRegister { get; init; }
}

/// <summary>A time that was not measured, and whose energy the meter's register will tell.</summary>
public sealed record Gap(DateTimeOffset From, DateTimeOffset To);

/// <param name="Kwh">The last value that was believed.</param>
/// <param name="At">When it was first seen.</param>
/// <param name="CountedKwh">What has been booked from the meter's power since.</param>
public sealed record RegisterMark(double Kwh, DateTimeOffset At, double CountedKwh);
