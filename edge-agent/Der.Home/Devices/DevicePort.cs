using Der.Home.Control;
using Der.Home.Settings;
using Der.Protocol;

namespace Der.Home.Devices;

/// <summary>Reads one device through its driver, and writes to it when its setpoint changes.</summary>
internal sealed class DevicePort
{
    private readonly IPowerMeter driver;
    private readonly Func<Power?, CancellationToken, Task> write;
    private Power? written;
    private bool isWritten;

    public DevicePort(DeviceSettings settings, HomeHardware hardware)
    {
        Id = settings.Id;
        driver = hardware.Drivers.GetValueOrDefault(Id) ?? throw new ArgumentException($"Device '{Id}' has no driver.");
        write = (settings, driver) switch
        {
            (ApplianceSettings, IJobSource and ISwitchable relay) => Switch(relay),
            (ThermalSettings, IThermometer and ISwitchable relay) => Switch(relay),
            (CarSettings, IJobSource and IThrottleable charger) => charger.LimitToAsync,
            (BatterySettings, IChargeGauge and IBatteryInverter inverter) => inverter.SetPowerAsync,
            (PvSettings, IThrottleable inverter) => Curtail(inverter),
            (PvSettings, _) => (_, _) => Task.CompletedTask,
            _ => throw new ArgumentException($"The driver of '{Id}' cannot sense and control that kind of device."),
        };
    }

    public string Id { get; }

    public bool CanThrottle => driver is IThrottleable;

    public DeviceReading Read() => new()
    {
        PowerKw = driver.Power?.Kilowatts,
        TemperatureC = Finite((driver as IThermometer)?.TemperatureC),
        StateOfCharge = Finite((driver as IChargeGauge)?.StateOfCharge),
        Job = (driver as IJobSource)?.Job is { NeededKwh: >= 0 and <= Bounds.MaxKwh } job ? job : null,
    };

    public async Task WriteAsync(Power? setpoint, CancellationToken cancellationToken)
    {
        if (isWritten && written == setpoint)
        {
            return;
        }

        // After a failure the device's state is unknown, so whatever is wanted next must be written.
        isWritten = false;
        await write(setpoint, cancellationToken);
        (written, isWritten) = (setpoint, true);
    }

    private static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    private static Func<Power?, CancellationToken, Task> Switch(ISwitchable relay) => (setpoint, cancellationToken) =>
    {
        var state = setpoint switch
        {
            null => SwitchState.Automatic,
            { Kilowatts: > 0 } => SwitchState.On,
            _ => SwitchState.Off,
        };

        return relay.SwitchAsync(state, cancellationToken);
    };

    private static Func<Power?, CancellationToken, Task> Curtail(IThrottleable inverter) => (setpoint, cancellationToken) =>
        inverter.LimitToAsync(setpoint is { } output ? Power.FromKilowatts(Math.Abs(output.Kilowatts)) : null, cancellationToken);
}
