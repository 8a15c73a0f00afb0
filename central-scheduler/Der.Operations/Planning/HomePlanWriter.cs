using Der.Protocol;
using Der.Scheduling.Plans;
using Der.Scheduling.Scenarios;

namespace Der.Operations.Planning;

/// <summary>Writes one home's part of the zone's plan as the document that its agent gets.</summary>
internal static class HomePlanWriter
{
    // An envelope never pinches tighter than this: it is the size of a fridge starting, and the zone's margins cover it.
    private const double LeewayKw = 0.3;
    private const double NegligibleKw = 0.02;

    // Homes exceed their forecasts at different moments, so the same room is offered this many times over. Not so once a plan
    // is stale: then every home has jobs that it does not cover.
    private const double Overbooking = 2;

    /// <summary>Three more plans have failed to arrive by then.</summary>
    public static TimeSpan FirmFor { get; } = TimeSpan.FromHours(1);

    /// <param name="room">What the home may import and export beyond its plan, in each interval.</param>
    public static (HomePlan Plan, HomeOutlook Outlook) Write(
        ZoneSnapshot zone,
        HomeSnapshot home,
        IReadOnlyList<DevicePlan> devices,
        IReadOnlyList<(double ImportKw, double ExportKw)> room)
    {
        var timeline = zone.Timeline;
        var netKw = Enumerable.Range(0, timeline.Count)
            .Select(interval => home.Home.BaseLoadKw[interval] + devices.Sum(device => device.PowerKw[interval]))
            .ToArray();
        var plan = new HomePlan
        {
            Version = zone.Version,
            Start = timeline.Start,
            FirmUntil = timeline.Start + FirmFor,
            Intervals = [.. netKw.Select((kw, interval) => new PlanInterval
            {
                End = timeline.Ends[interval],
                ImportLimitKw = Limit(kw + (TimesOffered(interval) * room[interval].ImportKw)),
                ExportLimitKw = Limit((TimesOffered(interval) * room[interval].ExportKw) - kw),
            })],
            Devices = [.. home.Reports.Select((report, index) => Schedule(report, home.Devices[index], devices[index]))],
        };

        var offers = home.Reports.Zip(devices, (report, device) => (report.Id, Offer: OfferOf(report, device)))
            .Where(entry => entry.Offer != default)
            .ToDictionary();
        return (plan, new HomeOutlook(timeline, netKw, devices.Sum(device => device.ShortfallKwh)) { Offers = offers });

        double TimesOffered(int interval) => timeline.StartOf(interval) < timeline.Start + FirmFor ? Overbooking : 1;
    }

    private static Offer OfferOf(DeviceReport report, DevicePlan plan) => new(
        plan.MarginalValue is > 0 and < double.PositiveInfinity ? plan.MarginalValue.Value : 0,
        report is BatteryReport battery ? Math.Max(0, battery.CapacityKwh - battery.ReserveKwh - battery.HeadroomKwh) : 0);

    private static double? Limit(double kw) => kw + LeewayKw < Bounds.MaxKw ? Math.Round(Math.Max(0, kw + LeewayKw), 2) : null;

    private static DeviceSchedule Schedule(DeviceReport report, Device device, DevicePlan plan) => new()
    {
        Id = report.Id,
        RegisteredAt = (report as JobReport)?.RegisteredAt,
        PowerKw = [.. plan.PowerKw.Select((kw, interval) => IsOwnCourse(device, interval, kw) ? (double?)null : Rounded(kw))],
        ShortfallKwh = Math.Round(Math.Clamp(plan.ShortfallKwh, 0, Bounds.MaxKwh), 2),
    };

    // Left to themselves, these follow the real demand and the real sun rather than the forecast.
    private static bool IsOwnCourse(Device device, int interval, double kw) => device switch
    {
        Battery { PreferredKw: { } servingKw } => Math.Abs(kw - servingKw[interval]) < NegligibleKw,
        Pv { Factor: { } factor } pv => kw + (pv.PeakKw * factor[interval]) < NegligibleKw,
        _ => false,
    };

    // Adding zero turns a negative zero into a plain one.
    private static double Rounded(double kw) => Math.Round(Math.Clamp(kw, -Bounds.MaxKw, Bounds.MaxKw), 3) + 0.0;
}
