using Der.Operations.Register;
using Der.Protocol;

namespace Der.Operations.Planning;

/// <summary>Turns a home's fuse and limits into the most that a plan may put through its meter.</summary>
internal sealed class HomeCeiling(HomeRecord home, HomeReport report, double[] baseKw, Timeline timeline)
{
    /// <summary>In each interval. Where limits overlap, the strictest counts.</summary>
    public double[] Kw(FlowDirection direction, IEnumerable<PowerLimit> limits)
    {
        var ceilingKw = Enumerable.Repeat(report.FuseKw ?? double.PositiveInfinity, timeline.Count).ToArray();
        foreach (var limit in limits.Where(limit => limit.Direction == direction))
        {
            for (var interval = 0; interval < timeline.Count; interval++)
            {
                if (limit.Start < timeline.Ends[interval] && !(limit.End <= timeline.StartOf(interval)))
                {
                    ceilingKw[interval] = Math.Clamp(AtMeterKw(limit, interval), 0, ceilingKw[interval]);
                }
            }
        }

        return ceilingKw;
    }

    private double AtMeterKw(PowerLimit limit, int interval) => limit switch
    {
        { Direction: FlowDirection.Export, Covers: LimitScope.Connection } => limit.LimitKw,
        { Direction: FlowDirection.Export } => limit.LimitKw - baseKw[interval],
        { Covers: LimitScope.Controllable } => limit.LimitKw + baseKw[interval] + UnnamedKw(limit),
        _ => BudgetedKw(limit, interval),
    };

    // The scheduler bounds a home only as a whole, so heaters that the limit does not name get their steady need on top.
    private double UnnamedKw(PowerLimit limit) => report.Devices
        .Where(device => limit.Devices?.Contains(device.Id) == false)
        .Sum(device => (device as ThermostatReport)?.LossKw ?? (device as WaterHeaterReport)?.LossKw ?? 0);

    /// <summary>
    /// The window that has begun has only the rest of its energy to give. Its first interval may have enough of that to run a
    /// heater, which could otherwise never be switched on under a level below its rating.
    /// </summary>
    private double BudgetedKw(PowerLimit limit, int interval)
    {
        var (now, window) = (timeline.Start, TimeSpan.FromSeconds(limit.AveragingSeconds));
        var windowStart = now.RoundDown(window);
        var from = limit.Start > windowStart ? limit.Start : windowStart;
        var to = limit.End < windowStart + window ? limit.End.Value : windowStart + window;
        if (window < Reading.Period || from > now || timeline.Ends[interval] > to)
        {
            return limit.LimitKw;
        }

        // Time that has not been metered is taken to have been at the limit.
        var savedKwh = home.RecentReadings
            .Where(reading => reading.Start >= from && reading.Start < now)
            .Sum(reading => (limit.LimitKw * Reading.Period.TotalHours) - reading.ImportKwh);
        var hoursLeft = timeline.HoursUntil(to);
        var leftKwh = savedKwh + (limit.LimitKw * hoursLeft);
        if (interval > 0)
        {
            return Math.Min(limit.LimitKw, leftKwh / hoursLeft);
        }

        var heaters = report.Devices.Where(device => device is ThermostatReport or WaterHeaterReport).Cast<ConsumerReport>();
        var withHeaterKw = baseKw[0] + heaters.Select(heater => heater.MaxKw).DefaultIfEmpty().Max();
        var burstKw = (leftKwh - (baseKw[0] * (hoursLeft - timeline.Hours[0]))) / timeline.Hours[0];
        return Math.Min(burstKw, Math.Max(withHeaterKw, Math.Min(limit.LimitKw, leftKwh / hoursLeft)));
    }
}
