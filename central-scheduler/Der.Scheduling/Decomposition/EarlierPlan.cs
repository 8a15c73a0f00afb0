using Der.Scheduling.Decomposition.Network;
using Der.Scheduling.Model;
using Der.Scheduling.Plans;

namespace Der.Scheduling.Decomposition;

/// <summary>An earlier plan's powers and prices, moved onto a new problem's devices, limits and intervals.</summary>
internal sealed class EarlierPlan
{
    private readonly Zone zone;
    private readonly Plan plan;
    private readonly Dictionary<string, DevicePlan>? devicesById;

    /// <summary>For each earlier interval, the new ones that it overlaps and its share of each.</summary>
    private readonly (int Interval, double Share)[][] overlaps;

    public EarlierPlan(Zone zone, WarmStart start)
    {
        this.zone = zone;
        plan = start.Plan;
        var earlier = new Horizon(plan.IntervalHours);
        overlaps = [.. earlier.Starts.Select((from, t) => Overlaps(from - start.ElapsedHours, earlier.Hours[t]))];
        if (!plan.Devices.Select(device => device.Id).SequenceEqual(zone.Devices.Select(model => model.Device.Id)))
        {
            devicesById = new(plan.Devices.Count);
            foreach (var device in plan.Devices)
            {
                devicesById[device.Id] = device;
            }
        }
    }

    /// <summary>Returns false if the device is new.</summary>
    public bool TryWritePowers(int device, Span<double> powerKw)
    {
        var planned = devicesById is null ? plan.Devices[device] : devicesById.GetValueOrDefault(zone.Devices[device].Device.Id);
        if (planned is null || planned.PowerKw.Count != overlaps.Length)
        {
            return false;
        }

        var earlierKw = planned.PowerKw as double[] ?? [.. planned.PowerKw];
        for (var t = 0; t < overlaps.Length; t++)
        {
            foreach (var (interval, share) in overlaps[t])
            {
                powerKw[interval] += double.IsFinite(earlierKw[t]) ? share * earlierKw[t] : 0;
            }
        }

        return true;
    }

    /// <summary>Leaves out the limits that no longer exist.</summary>
    public PricedLimit[] Prices()
    {
        var find = zone.Limits.GaugeFinder();
        var prices = new SortedDictionary<int, PricedLimit>();
        foreach (var price in plan.Prices.Where(price => price.PerUnitHour > 0 && (uint)price.Interval < overlaps.Length))
        {
            if (find(price.Limit, price.Place) is not var (gauge, upper))
            {
                continue;
            }

            foreach (var (interval, share) in overlaps[price.Interval])
            {
                var limit = new Limit((gauge * zone.Intervals) + interval, upper);
                if (double.IsFinite(limit.Slack(zone.Limits, 0)))
                {
                    var sum = prices.GetValueOrDefault(limit.Key).Price + (price.PerUnitHour * share * zone.Hours[interval]);
                    prices[limit.Key] = new PricedLimit(limit, Math.Min(sum, zone.BreachPrice(limit)));
                }
            }
        }

        return [.. prices.Values];
    }

    private (int Interval, double Share)[] Overlaps(double fromHours, double hours) =>
    [
        .. Enumerable.Range(0, zone.Intervals)
            .Select(t => (Interval: t, Share: zone.Problem.Horizon.Share(t, fromHours, fromHours + hours)))
            .Where(overlap => overlap.Share > 0),
    ];
}
