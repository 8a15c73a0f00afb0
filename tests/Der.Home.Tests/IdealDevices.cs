using Der.Home.Devices;
using Der.Protocol;

namespace Der.Home.Tests;

/// <summary>A device with physics so simple that every figure in a test can be checked by hand.</summary>
internal abstract class IdealDevice : IPowerMeter
{
    public double Kw { get; private set; }

    public Power? Power => Protocol.Power.FromKilowatts(Kw);

    public int Starts { get; private set; }

    public int Writes { get; private set; }

    public bool IsBroken { get; set; }

    public void Advance(double hours)
    {
        var kw = Run(hours);
        Starts += Kw == 0 && kw > 0 ? 1 : 0;
        Kw = kw;
    }

    protected abstract double Run(double hours);

    protected Task Write(Action change)
    {
        if (IsBroken)
        {
            throw new IOException("The device does not answer.");
        }

        Writes++;
        change();
        return Task.CompletedTask;
    }
}

internal sealed class IdealCar(double maxKw) : IdealDevice, IJobSource, IThrottleable
{
    public double NeededKwh { get; set; }

    public DateTimeOffset? Deadline { get; set; }

    public double? LimitKw { get; private set; }

    public JobRequest? Job => NeededKwh > 1e-9 ? new JobRequest(NeededKwh, Deadline) : null;

    public Task LimitToAsync(Power? limit, CancellationToken cancellationToken) => Write(() => LimitKw = limit?.Kilowatts);

    protected override double Run(double hours)
    {
        var kw = Job is null ? 0 : Math.Min(LimitKw ?? maxKw, NeededKwh / hours);
        NeededKwh -= kw * hours;
        return kw;
    }
}

internal sealed class IdealAppliance(double kw) : IdealDevice, IJobSource, ISwitchable
{
    private SwitchState state;

    public double NeededKwh { get; set; }

    public JobRequest? Job => NeededKwh > 1e-9 ? new JobRequest(NeededKwh, null) : null;

    public Task SwitchAsync(SwitchState state, CancellationToken cancellationToken) => Write(() => this.state = state);

    protected override double Run(double hours)
    {
        var drawnKw = Job is null || state == SwitchState.Off ? 0 : kw;
        NeededKwh -= drawnKw * hours;
        return drawnKw;
    }
}

/// <summary>Stores 1 kWh per kelvin, and has its own thermostat at 20 to 22 °C.</summary>
internal sealed class IdealHeater(double maxKw, double lossKw, bool cools = false) : IdealDevice, IThermometer, ISwitchable
{
    public double LossKw { get; set; } = lossKw;

    /// <summary>Kelvin from the end of the band at which it stops.</summary>
    public double DeficitK { get; set; }

    public bool IsSensorSilent { get; set; }

    public SwitchState State { get; private set; }

    public double? TemperatureC => IsSensorSilent ? null : (cools ? 20 + DeficitK : 22 - DeficitK);

    public Task SwitchAsync(SwitchState state, CancellationToken cancellationToken) => Write(() => State = state);

    protected override double Run(double hours)
    {
        var isCalledFor = State == SwitchState.On || (State == SwitchState.Automatic && (Kw > 0 || DeficitK >= 2));
        var kw = isCalledFor && DeficitK > 0 ? maxKw : 0;
        DeficitK += (LossKw - kw) * hours;
        return kw;
    }
}

/// <summary>Holds 10 kWh, without losses.</summary>
internal sealed class IdealBattery(double storedKwh) : IdealDevice, IChargeGauge, IBatteryInverter
{
    private double setKw;

    public double StoredKwh { get; private set; } = storedKwh;

    public double? StateOfCharge => StoredKwh / 10;

    public Task SetPowerAsync(Power? power, CancellationToken cancellationToken) => Write(() => setKw = power?.Kilowatts ?? 0);

    protected override double Run(double hours)
    {
        StoredKwh += setKw * hours;
        return setKw;
    }
}

internal sealed class IdealPanels(double sunKw) : IdealDevice, IThrottleable
{
    private double? limitKw;

    public Task LimitToAsync(Power? limit, CancellationToken cancellationToken) => Write(() => limitKw = limit?.Kilowatts);

    protected override double Run(double hours) => -Math.Min(sunKw, limitKw ?? sunKw);
}
