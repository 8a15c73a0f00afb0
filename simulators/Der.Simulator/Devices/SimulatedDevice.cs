using Der.Home.Devices;
using Der.Home.Settings;
using Der.Protocol;
using Der.Simulator.Outdoors;

namespace Der.Simulator.Devices;

internal enum DeviceKind
{
    Car,
    HeatPump,
    Tank,
    Dishwasher,
    Pv,
    Battery,
}

/// <summary>One step of simulated time, a minute at most, and the weather during it.</summary>
internal readonly record struct Tick(DateTimeOffset Start, TimeSpan Length, Conditions Outdoors)
{
    public DateTimeOffset End => Start + Length;

    public double Hours => Length.TotalHours;
}

/// <summary>A device's physics and its own controls. To an agent it is a driver like any other.</summary>
internal abstract class SimulatedDevice(DeviceKind kind, DeviceSettings settings) : IPowerMeter
{
    public DeviceKind Kind => kind;

    /// <summary>What its owner would tell the agent about it: the nameplate and the thermostat's band, but no physics.</summary>
    public DeviceSettings Settings => settings;

    /// <summary>The mean over the last step. Positive is consumed.</summary>
    public double Kw { get; private set; }

    public Power? Power => Protocol.Power.FromKilowatts(Kw);

    public virtual double KvarPerKw => 0;

    /// <summary>The true °C of a room or tank, kWh that a job still needs, or share of a battery that is charged.</summary>
    public virtual double? State => null;

    public bool IsSensorSilent { get; set; }

    public int MissedDeadlines { get; private set; }

    public double ShortfallKwh { get; private set; }

    /// <param name="otherKw">What the household, and the devices stepped before this one, draw in this step.</param>
    public void Step(in Tick tick, double otherKw) => Kw = Advance(tick, otherKw);

    /// <returns>The mean power over the step, in kW.</returns>
    protected abstract double Advance(in Tick tick, double otherKw);

    protected void Miss(double shortfallKwh)
    {
        MissedDeadlines++;
        ShortfallKwh += shortfallKwh;
    }
}
