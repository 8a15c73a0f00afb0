using Der.Drivers.Mqtt;
using Der.Home.Devices;
using Der.Home.Settings;
using Der.Input.Documents;
using Microsoft.Extensions.Logging;

namespace Der.Drivers;

/// <summary>Builds drivers from the sections of a configuration that are named after them. Nothing is opened yet.</summary>
public sealed class DriverReader(Fields root, string homeId, TimeProvider time, ILogger logger)
{
    private readonly MqttDriverReader mqtt = new(root, homeId, time, logger);

    public IReadOnlyList<IDeviceBus> Buses => [mqtt.Bus];

    public IHouseholdBus Household => mqtt.Bus;

    public IPowerMeter ReadMeter(Fields meter, FuseSettings? fuse) => mqtt.ReadMeter(meter.Section("mqtt"), fuse);

    public IContactor ReadContactor(Fields contactor) => mqtt.ReadContactor(contactor.Section("mqtt"));

    public IPowerMeter ReadDevice(Fields device, DeviceSettings settings) => mqtt.ReadDevice(device.Section("mqtt"), settings);
}
