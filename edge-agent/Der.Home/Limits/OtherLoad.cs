using Der.Home.Control;
using Der.Home.Settings;

namespace Der.Home.Limits;

/// <summary>The load that the agent does not control: what it is now, and what it is likely to be.</summary>
internal sealed class OtherLoad(HomeSettings settings, IReadOnlyList<DeviceController> devices, double rememberedBusyKw)
{
    // A change is expected to last a minute, and one that has lasted to go on for ten more.
    private const double MomentHours = 1.0 / 60;
    private const double WhileHours = 1.0 / 6;
    private static readonly TimeSpan BusyMemory = TimeSpan.FromDays(7);

    private readonly RunningMean recent = new(TimeSpan.FromMinutes(5));
    private readonly RunningMean usual = new(TimeSpan.FromMinutes(30));
    private readonly RunningMean lasting = new(TimeSpan.FromMinutes(15));
    private readonly RunningMean daily = new(TimeSpan.FromDays(1));
    private readonly RecentDraw[] draws = [.. devices.Select(_ => new RecentDraw(settings.MeterLag))];
    private readonly double?[] phaseKw = new double?[settings.Fuse?.Phases ?? 0];
    private double? measuredKw;
    private TimeSpan observed;

    /// <summary>While the meter is silent, the recent mean is the best guess.</summary>
    public double NowKw => measuredKw ?? recent.Value;

    public double RecentKw => recent.Value;

    public double UsualKw => usual.Value;

    /// <summary>The highest that it has kept up for a quarter of an hour in the last days.</summary>
    public double BusyKw { get; private set; } = rememberedBusyKw;

    /// <summary>Where the meter gives only the sum, any phase may carry all of it. A mere guess is shared equally.</summary>
    public double OnPhaseKw(int phase) =>
        phaseKw[phase - 1] ?? (measuredKw is null || phaseKw.Length == 1 ? NowKw / phaseKw.Length : Math.Max(0, NowKw));

    public double ExpectedKwh(double hours)
    {
        var nowHours = Math.Min(hours, MomentHours);
        var recentHours = Math.Min(hours - nowHours, WhileHours);
        return (NowKw * nowHours) + (RecentKw * recentHours) + (UsualKw * (hours - nowHours - recentHours));
    }

    public void Observe(HomeSnapshot home)
    {
        foreach (var (draw, device) in draws.Zip(devices))
        {
            draw.Note(home.Moment.Uptime, device.PowerKw, device.Decision.Setpoint?.Kilowatts);
        }

        measuredKw = WithoutDevices(home.Meter.GridKw, measuredKw, _ => 1);
        for (var phase = 1; settings.Fuse is { } fuse && phase <= fuse.Phases; phase++)
        {
            var amperes = home.Meter.PhaseAmperes;
            var kw = amperes?.Count >= fuse.Phases ? fuse.KwOf(amperes[phase - 1]) : (double?)null;
            phaseKw[phase - 1] = WithoutDevices(kw, phaseKw[phase - 1], place => fuse.ShareOn(phase, place.Phase));
        }

        // A meter that dies during the cooking must not keep the heating off for good, so the guess drifts to the day's mean.
        var nowKw = measuredKw ?? daily.Value;
        daily.Add(nowKw, home.Elapsed);
        recent.Add(nowKw, home.Elapsed);
        usual.Add(nowKw, home.Elapsed);
        lasting.Add(nowKw, home.Elapsed);
        observed += home.Elapsed;
        BusyKw = Math.Max(BusyKw * Math.Exp(-home.Elapsed / BusyMemory), observed.TotalHours >= WhileHours ? lasting.Value : 0);
    }

    // While a device changes its power, the meter may be showing any point of the change. Taking the difference at face value
    // would give the same headroom away twice, so the other load is moved only as far as no such point can explain.
    private double? WithoutDevices(double? meteredKw, double? lastKw, Func<Place, double> shareOf)
    {
        if (meteredKw is not { } kw)
        {
            return null;
        }

        var (leastKw, mostKw) = (kw, kw);
        foreach (var (draw, device) in draws.Zip(devices))
        {
            leastKw -= shareOf(device.Place) * draw.HighestKw;
            mostKw -= shareOf(device.Place) * draw.LowestKw;
        }

        return Math.Clamp(lastKw ?? mostKw, leastKw, mostKw);
    }
}
