using Der.Home.Devices;
using Der.Home.Settings;

namespace Der.Simulator.Devices;

/// <summary>Is loaded each evening, and wanted clean by morning. Left alone it starts at once; switched off, it pauses.</summary>
internal sealed class Dishwasher(ApplianceSettings settings, Dice dice)
    : SimulatedDevice(DeviceKind.Dishwasher, settings), IJobSource, ISwitchable
{
    private const double DeadlineHour = 7;

    // Rinse, heat, wash, heat the last rinse, dry
    private static readonly (double Minutes, double Kw)[] Programme = [(8, 0.08), (18, 2), (35, 0.1), (13, 2), (26, 0.05)];
    private static readonly double ProgrammeMinutes = Programme.Sum(stage => stage.Minutes);

    private readonly double usualHour = dice["habit"].Around(20, 1.5);
    private SwitchState command;
    private long loadedDay;
    private DateTimeOffset? deadline;
    private double minutesRun;

    public static double MeanKw { get; } = KwhAfter(0) / ProgrammeMinutes * 60;

    public JobRequest? Job => deadline is null ? null : new JobRequest(KwhAfter(minutesRun), deadline);

    public override double? State => Job?.NeededKwh;

    public Task SwitchAsync(SwitchState state, CancellationToken cancellationToken)
    {
        command = state;
        return Task.CompletedTask;
    }

    protected override double Advance(in Tick tick, double otherKw)
    {
        var kw = deadline is not null && command != SwitchState.Off ? Wash(tick.Length) : 0;
        if (deadline > tick.Start && deadline <= tick.End)
        {
            Miss(KwhAfter(minutesRun));
        }

        // A load that was never washed waits for the next evening's deadline.
        var day = Days.Of(tick.End, startHour: 12);
        if (day != loadedDay && tick.End >= Days.At(day, dice[day].Around(usualHour, 2)))
        {
            minutesRun = deadline is null ? 0 : minutesRun;
            (loadedDay, deadline) = (day, Days.At(day + 1, DeadlineHour));
        }

        return kw;
    }

    /// <summary>What the programme has yet to draw after it has run for so long.</summary>
    private static double KwhAfter(double minutes)
    {
        var (kwh, stageEnd) = (0.0, 0.0);
        foreach (var stage in Programme)
        {
            stageEnd += stage.Minutes;
            kwh += stage.Kw * Math.Clamp(stageEnd - minutes, 0, stage.Minutes) / 60;
        }

        return kwh;
    }

    private double Wash(TimeSpan length)
    {
        var beforeKwh = KwhAfter(minutesRun);
        minutesRun += length.TotalMinutes;
        deadline = minutesRun >= ProgrammeMinutes ? null : deadline;
        return (beforeKwh - KwhAfter(minutesRun)) / length.TotalHours;
    }
}
