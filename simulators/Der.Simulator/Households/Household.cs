using Der.Grid.Model;
using Der.Home.Devices;
using Der.Home.Settings;
using Der.Protocol;
using Der.Simulator.Devices;
using NodaTime;

namespace Der.Simulator.Households;

/// <summary>One load of the feeder as a home: its people, its devices and its meter.</summary>
internal sealed class Household : IPowerMeter
{
    private readonly IBaseLoad baseLoad;
    private readonly SimulatedDevice[] devices;
    private readonly int[] connections;
    private readonly int[][] deviceConnections;
    private double baseKvar;

    /// <param name="phases">The phase, 1 to 3, of each of the load's connections.</param>
    /// <param name="devices">A battery comes last, since it answers to the others.</param>
    public Household(string id, Load load, IReadOnlyList<int> phases, IBaseLoad baseLoad, IEnumerable<SimulatedDevice> devices)
    {
        (Id, LoadName, this.baseLoad) = (id, load.Name, baseLoad);
        this.devices = [.. devices];
        connections = [.. load.Connections];
        deviceConnections = [.. this.devices.Select(device => ConnectionsOn(device.Settings.Phase))];

        int[] ConnectionsOn(int? phase) => [.. connections.Where((_, position) => phase is null || phases[position] == phase)];
    }

    public string Id { get; }

    public string LoadName { get; }

    public required bool HasAgent { get; init; }

    public IReadOnlyList<SimulatedDevice> Devices => devices;

    public HomeSettings Settings =>
        new() { Id = Id, TimeZone = DateTimeZone.Utc, Devices = [.. devices.Select(device => device.Settings)] };

    public HomeHardware Hardware => new(this, devices.ToDictionary(device => device.Settings.Id, IPowerMeter (device) => device));

    /// <summary>The whole home's mean over the last step.</summary>
    public double Kw { get; private set; }

    /// <summary>The part of it that nothing can control.</summary>
    public double BaseKw { get; private set; }

    public bool IsMeterSilent { get; set; }

    public Power? Power => IsMeterSilent ? null : Protocol.Power.FromKilowatts(Kw);

    public void Step(in Tick tick)
    {
        (BaseKw, baseKvar) = baseLoad.At(tick.Start);
        var kw = BaseKw;
        foreach (var device in devices)
        {
            device.Step(tick, kw);
            kw += device.Kw;
        }

        Kw = kw;
    }

    /// <summary>Writes the uncontrollable load to the home's places among the feeder's connections.</summary>
    public void WriteBaseLoad(Span<double> kw, Span<double> kvar)
    {
        foreach (var connection in connections)
        {
            kw[connection] = BaseKw / connections.Length;
            kvar[connection] = baseKvar / connections.Length;
        }
    }

    /// <summary>The same with the devices.</summary>
    public void WriteLoad(Span<double> kw, Span<double> kvar)
    {
        WriteBaseLoad(kw, kvar);
        for (var index = 0; index < devices.Length; index++)
        {
            var sharedKw = devices[index].Kw / deviceConnections[index].Length;
            foreach (var connection in deviceConnections[index])
            {
                kw[connection] += sharedKw;
                kvar[connection] += sharedKw * devices[index].KvarPerKw;
            }
        }
    }
}
