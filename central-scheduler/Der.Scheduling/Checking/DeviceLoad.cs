using Der.Grid.Flow;
using Der.Scheduling.Model;
using Der.Scheduling.Plans;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Checking;

/// <summary>The power that a plan puts on each of a feeder's connections.</summary>
internal static class DeviceLoad
{
    public static ConnectionPowers Of(FeederScenario scenario, Plan plan)
    {
        var load = Empty(scenario);
        foreach (var (device, planned) in scenario.Devices.Zip(plan.Devices))
        {
            for (var interval = 0; interval < load.Steps; interval++)
            {
                Add(load, device, interval, planned.PowerKw[interval]);
            }
        }

        return load;
    }

    /// <summary>Where an earlier plan would put the devices that it knows, in the middle of each new interval.</summary>
    public static ConnectionPowers Expected(FeederScenario scenario, WarmStart earlier)
    {
        var load = Empty(scenario);
        var (now, before) = (new Horizon(scenario.IntervalHours), new Horizon(earlier.Plan.IntervalHours));
        int[] matching =
            [.. now.Starts.Zip(now.Hours, (start, hours) => before.IntervalEnding(earlier.ElapsedHours + start + (hours / 2)))];
        var known = earlier.Plan.Devices.DistinctBy(device => device.Id)
            .ToDictionary(device => device.Id, device => device.PowerKw);
        foreach (var device in scenario.Devices)
        {
            if (!known.TryGetValue(device.Id, out var powerKw))
            {
                continue;
            }

            for (var interval = 0; interval < load.Steps && matching[interval] < before.Count; interval++)
            {
                Add(load, device, interval, powerKw[matching[interval]]);
            }
        }

        return load;
    }

    private static ConnectionPowers Empty(FeederScenario scenario) => new(scenario.BaseLoad.Steps, scenario.BaseLoad.Connections);

    private static void Add(ConnectionPowers load, Device device, int interval, double kw)
    {
        for (var phase = 0; phase < device.Nodes.Count; phase++)
        {
            load.Kw(interval)[device.Nodes[phase]] += kw / device.Nodes.Count;
        }
    }
}
