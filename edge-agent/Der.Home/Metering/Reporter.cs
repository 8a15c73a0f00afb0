using Der.Home.Control;
using Der.Home.Generation;
using Der.Home.Settings;
using Der.Protocol;

namespace Der.Home.Metering;

/// <summary>Reports at the end of every five-minute period, and at once when a job or a device comes or goes.</summary>
internal sealed class Reporter(HomeSettings settings, IReadOnlyList<DeviceController> devices)
{
    private readonly ReadingLog readings = new();
    private readonly PvController[] panels = [.. devices.OfType<PvController>()];
    private readonly (bool CanBePlanned, JobTimes? Job)[] reported = new (bool, JobTimes?)[devices.Count];
    private DateTimeOffset? reportedPeriod;
    private TimeSpan? lastUptime;

    public void Request() => reportedPeriod = null;

    public void ConfirmDelivery(HomeReport report) => readings.Forget(report.Readings);

    public HomeReport? Step(HomeSnapshot home)
    {
        Book(home);
        var now = home.Moment.Now;
        var hasChanged = NoteChanges();
        if (!hasChanged && reportedPeriod == Reading.PeriodOf(now))
        {
            return null;
        }

        reportedPeriod = Reading.PeriodOf(now);
        return new HomeReport
        {
            At = now,
            FuseKw = settings.FuseKw,
            UnplannedKw = Math.Round(Math.Min(devices.Sum(device => device.UnplannedKw), Bounds.MaxKw), 3),
            Devices = [.. devices.Select(device => device.Report()).OfType<DeviceReport>()],

            // After the clock has been set back, some readings lie in the future and have to wait.
            Readings = [.. readings.Undelivered.Where(reading => reading.Start <= now)],
        };
    }

    private void Book(HomeSnapshot home)
    {
        var elapsed = home.Moment.Uptime - (lastUptime ?? home.Moment.Uptime);
        lastUptime = home.Moment.Uptime;
        if (home.GridKw is { } gridKw && elapsed > TimeSpan.Zero)
        {
            var showsTheSun = panels.Length > 0 && !panels.Any(pv => pv.IsCurtailed);
            var pvKw = showsTheSun ? Math.Max(0, -panels.Sum(pv => pv.PowerKw)) : (double?)null;
            readings.Add(home.Moment.Now, elapsed, gridKw, gridKw - devices.Sum(device => device.PowerKw), pvKw);
        }
    }

    private bool NoteChanges()
    {
        var hasChanged = false;
        for (var index = 0; index < devices.Count; index++)
        {
            var current = (devices[index].CanBePlanned, devices[index].Job);
            hasChanged |= current != reported[index];
            reported[index] = current;
        }

        return hasChanged;
    }
}
