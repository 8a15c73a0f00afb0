using Der.Drivers;
using Der.Home.Devices;
using Der.Home.Settings;
using Der.Hosting.Settings;
using Der.Input;
using Der.Input.Documents;
using Microsoft.Extensions.Logging;

namespace Der.Agent.Configuration;

/// <summary>Reads the agent's configuration.</summary>
internal static class AgentFile
{
    private const int MaxBytes = 1 << 20;

    /// <exception cref="InputException">Lists every mistake, with its place.</exception>
    public static AgentOptions Read(string path, TimeProvider time, ILogger driverLog)
    {
        var document = Document.Load(path, MaxBytes);
        var root = document.Root;
        var homeId = root.Id("home");
        var drivers = new DriverReader(root, homeId, time, driverLog);
        var meter = drivers.ReadMeter(root.Section("meter"));
        var devices = ReadDevices(root, drivers);
        var home = new HomeSettings
        {
            Id = homeId,
            TimeZone = root.TimeZone(),
            FuseKw = root.OptionalNumber("fuseKw", DeviceReader.Rating),
            Devices = [.. devices.Select(device => device.Settings)],
        };

        var dso = root.OptionalSection("dso") is { } fields ? new DsoSettings(fields.Broker(), fields.Id("zone")) : null;
        var dataFolder = root.OptionalPath("data", document) ?? Path.Combine("der-data", homeId);
        document.ThrowIfInvalid();

        var hardware = new HomeHardware(meter, devices.ToDictionary(device => device.Settings.Id, device => device.Driver));
        return new AgentOptions(home, hardware, dataFolder) { Dso = dso, Buses = drivers.Buses, Time = time };
    }

    private static List<(DeviceSettings Settings, IPowerMeter Driver)> ReadDevices(Fields root, DriverReader drivers)
    {
        var ids = new HashSet<string>();
        var devices = new List<(DeviceSettings, IPowerMeter)>();
        foreach (var fields in root.OptionalList("devices", Protocol.Bounds.MaxDevices).Select(item => item.AsObject()))
        {
            if (DeviceReader.Read(fields, ids) is { } settings)
            {
                devices.Add((settings, drivers.ReadDevice(fields, settings)));
            }
            else
            {
                fields.IgnoreRest();
            }
        }

        return devices;
    }
}
