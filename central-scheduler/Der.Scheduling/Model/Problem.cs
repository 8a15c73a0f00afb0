using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Model;

/// <summary>A scenario in the form that every solver of the operational model works from.</summary>
internal sealed class Problem
{
    public Problem(Scenario scenario)
    {
        Scenario = scenario;
        Horizon = new Horizon(scenario.IntervalHours);
        Limits = new Limits(scenario, Horizon);
        Gauges = new Gauges(scenario, Limits);
        Devices = [.. scenario.Devices.Select(Compile)];
    }

    public Scenario Scenario { get; }

    public Horizon Horizon { get; }

    public Limits Limits { get; }

    public Gauges Gauges { get; }

    /// <summary>In the scenario's order.</summary>
    public DeviceModel[] Devices { get; private set; }

    /// <summary>The same problem with every switch held as in these powers, and every other power near them.</summary>
    /// <param name="share">How far a power may move, as a share of its range.</param>
    public Problem TetheredTo(double[][] powersKw, double share)
    {
        var tethered = (Problem)MemberwiseClone();
        tethered.Devices = [.. Devices.Zip<DeviceModel, double[], DeviceModel>(powersKw, (device, kw) =>
            device is Store store ? new TetheredStore(store, Scenario, kw, share) : ((ApplianceModel)device).HeldAt(kw))];
        return tethered;
    }

    private DeviceModel Compile(Device device) => device switch
    {
        Appliance appliance => new ApplianceModel(appliance, Scenario, Horizon),
        Car car => new CarModel(car, Scenario, Horizon),
        WaterHeater tank => new WaterHeaterModel(tank, Scenario, Horizon),
        Thermostat room => new ThermostatModel(room, Scenario, Horizon),
        Battery battery => new BatteryModel(battery, Scenario, Horizon),
        Pv panels => new PvModel(panels, Scenario, Horizon),
        _ => throw new ArgumentException($"Device {device.Id} is of an unknown type.", nameof(device)),
    };
}
