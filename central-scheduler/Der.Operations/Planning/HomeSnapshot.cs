using Der.Operations.Register;
using Der.Protocol;
using Der.Scheduling.Scenarios;

namespace Der.Operations.Planning;

/// <summary>One reachable home as the scheduler sees it, frozen at the start of a round.</summary>
/// <param name="Devices">In the order of <paramref name="Reports"/>, placed on the feeder's connections.</param>
internal sealed record HomeSnapshot(
    Home Home,
    IReadOnlyList<int> Connections,
    IReadOnlyList<DeviceReport> Reports,
    IReadOnlyList<Device> Devices)
{
    /// <param name="index">The home's place among the scenario's homes.</param>
    public static HomeSnapshot Take(HomeRecord record, HomeReport report, int index, double[] baseKw, Timeline timeline)
    {
        var home = new Home
        {
            Id = record.Id,
            BaseLoadKw = baseKw,
            ImportLimitKw = LimitKw(FlowDirection.Import),
            ExportLimitKw = LimitKw(FlowDirection.Export),
            PastShortfallKwh = record.PastShortfallKwh,
        };
        var devices = new DeviceTranslator(record, report, index, timeline).Translate(baseKw);
        return new HomeSnapshot(home, record.Customer.Connections, report.Devices, devices);

        double[] LimitKw(FlowDirection direction)
        {
            var limitKw = Enumerable.Repeat(report.FuseKw ?? double.PositiveInfinity, timeline.Count).ToArray();
            foreach (var limit in record.Limits?.Limits.Where(limit => limit.Direction == direction) ?? [])
            {
                Tighten(limitKw, limit, baseKw, timeline);
            }

            return limitKw;
        }
    }

    private static void Tighten(double[] limitKw, PowerLimit limit, double[] baseKw, Timeline timeline)
    {
        for (var interval = 0; interval < timeline.Count; interval++)
        {
            if (limit.Start >= timeline.Ends[interval] || limit.End <= timeline.StartOf(interval))
            {
                continue;
            }

            var otherKw = limit.Direction == FlowDirection.Import ? baseKw[interval] : -baseKw[interval];
            var atMeterKw = limit.Covers == LimitScope.Connection ? limit.LimitKw : limit.LimitKw + otherKw;
            limitKw[interval] = Math.Clamp(atMeterKw, 0, limitKw[interval]);
        }
    }
}
