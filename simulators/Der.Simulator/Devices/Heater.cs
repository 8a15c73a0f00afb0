using Der.Home.Devices;
using Der.Home.Settings;

namespace Der.Simulator.Devices;

/// <summary>An on/off heater behind its own thermostat, which an agent can block or boost.</summary>
internal abstract class Heater(DeviceKind kind, ThermalSettings settings, Dice dice)
    : SimulatedDevice(kind, settings), IThermometer, ISwitchable
{
    // The step of a common digital thermometer
    private const double ResolutionK = 1.0 / 16;

    // When boosted, the thermostat cuts in again this share of the band below its top.
    private const double BoostDifferential = 0.25;

    private SwitchState command;
    private bool isCalling = dice["calling"].Fraction < 0.3;

    public double? TemperatureC => IsSensorSilent ? null : Math.Round(TrueC / ResolutionK) * ResolutionK;

    public override double? State => TrueC;

    /// <summary>Negative while it is above the bottom of its band.</summary>
    public double BelowBandK => settings.LowC - TrueC;

    protected double TrueC { get; set; } = dice["start"].Between(settings.LowC, settings.HighC);

    public Task SwitchAsync(SwitchState state, CancellationToken cancellationToken)
    {
        isCalling |= state == SwitchState.On && command != SwitchState.On;
        command = state;
        return Task.CompletedTask;
    }

    /// <summary>Lets the thermostat look at the temperature, and says whether the heater runs.</summary>
    protected bool Regulate()
    {
        var cutInC = command == SwitchState.On ? double.Lerp(settings.HighC, settings.LowC, BoostDifferential) : settings.LowC;
        isCalling = TrueC < settings.HighC && (isCalling || TrueC <= cutInC);
        return isCalling && command != SwitchState.Off;
    }
}
