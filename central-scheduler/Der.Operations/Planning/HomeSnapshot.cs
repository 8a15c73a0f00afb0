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
    public static HomeSnapshot Take(
        HomeRecord record, HomeReport report, int index, double[] baseKw, Timeline timeline, IReadOnlyList<PowerLimit> limits)
    {
        var ceiling = new HomeCeiling(record, report, baseKw, timeline);
        var home = new Home
        {
            Id = record.Id,
            BaseLoadKw = baseKw,
            ImportLimitKw = ceiling.Kw(FlowDirection.Import, limits),
            ExportLimitKw = ceiling.Kw(FlowDirection.Export, limits),
            PastShortfallKwh = record.PastShortfallKwh,
        };
        var devices = new DeviceTranslator(record, report, index, timeline).Translate(baseKw);
        return new HomeSnapshot(home, record.Customer.Connections, report.Devices, devices);
    }
}
