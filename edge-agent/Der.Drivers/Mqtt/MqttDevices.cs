using Der.Home.Devices;
using Der.Protocol;

namespace Der.Drivers.Mqtt;

internal class MqttMeter(Sensor<double> powerKw) : IPowerMeter
{
    public virtual Power? Power => powerKw.Value is { } kw ? Protocol.Power.FromKilowatts(kw) : null;
}

internal sealed class MqttMainMeter(
    Sensor<double> powerKw, IReadOnlyList<Sensor<double>> amperes, Sensor<double>? importedKwh, Sensor<double>? exportedKwh)
    : MqttMeter(powerKw), IPhaseMeter, IEnergyMeter
{
    // Behind a fuse that is guarded by phase, the sum alone is no basis for control.
    public override Power? Power => amperes.All(phase => phase.HasValue) ? base.Power : null;

    public IReadOnlyList<double>? PhaseAmperes
    {
        get
        {
            double[] known = [.. amperes.Select(phase => phase.Value).OfType<double>()];
            return known.Length > 0 && known.Length == amperes.Count ? known : null;
        }
    }

    public double? ImportedKwh => importedKwh?.Value;

    public double? ExportedKwh => exportedKwh?.Value;
}

internal sealed class MqttContactor(SwitchCommand relay) : IContactor
{
    public Task SetOpenAsync(bool isOpen, CancellationToken cancellationToken) =>
        relay.SendAsync(isOpen ? SwitchState.Off : SwitchState.On, cancellationToken);
}

internal sealed class MqttHeater(Sensor<double> powerKw, Sensor<double> temperatureC, SwitchCommand relay)
    : MqttMeter(powerKw), IThermometer, ISwitchable, IReadBack
{
    public bool? HoldsLastCommand => relay.Echo?.Matches;

    public double? TemperatureC => temperatureC.Value;

    public Task SwitchAsync(SwitchState state, CancellationToken cancellationToken) => relay.SendAsync(state, cancellationToken);
}

internal sealed class MqttAppliance(Sensor<double> powerKw, MqttJob job, SwitchCommand relay)
    : MqttMeter(powerKw), IJobSource, ISwitchable, IReadBack
{
    public bool? HoldsLastCommand => relay.Echo?.Matches;

    public JobRequest? Job => job.Read();

    public Task SwitchAsync(SwitchState state, CancellationToken cancellationToken) => relay.SendAsync(state, cancellationToken);
}

internal sealed class MqttCharger(Sensor<double> powerKw, MqttJob job, PowerCommand command, PhaseCommand? phaseCommand)
    : MqttMeter(powerKw), IJobSource, IThrottleable, IPhaseSwitch, IReadBack
{
    private bool isOnOnePhase;

    public bool? HoldsLastCommand => command.Echo?.Matches;

    public JobRequest? Job => job.Read();

    public Task LimitToAsync(Power? limit, CancellationToken cancellationToken)
    {
        var unitW = isOnOnePhase && command.IsPerPhase ? command.UnitW / 3 : command.UnitW;
        return (command with { UnitW = unitW }).SendAsync(limit, cancellationToken);
    }

    public Task SetPhasesAsync(int phases, CancellationToken cancellationToken)
    {
        isOnOnePhase = phases == 1;
        return phaseCommand?.SendAsync(phases, cancellationToken) ?? Task.CompletedTask;
    }
}

internal sealed class MqttBattery(Sensor<double> powerKw, Sensor<double> chargePercent, PowerCommand command)
    : MqttMeter(powerKw), IChargeGauge, IBatteryInverter, IReadBack
{
    public bool? HoldsLastCommand => command.Echo?.Matches;

    public double? StateOfCharge => chargePercent.Value / 100;

    public Task SetPowerAsync(Power? power, CancellationToken cancellationToken) => command.SendAsync(power, cancellationToken);
}

internal class MqttPv(Sensor<double> powerKw) : MqttMeter(powerKw)
{
    // Inverters disagree about the sign of what they produce, and they draw next to nothing.
    public override Power? Power => base.Power is { } output ? Protocol.Power.FromKilowatts(-Math.Abs(output.Kilowatts)) : null;
}

internal sealed class MqttCurtailablePv(Sensor<double> powerKw, PowerCommand command)
    : MqttPv(powerKw), IThrottleable, IReadBack
{
    public bool? HoldsLastCommand => command.Echo?.Matches;

    public Task LimitToAsync(Power? limit, CancellationToken cancellationToken) => command.SendAsync(limit, cancellationToken);
}
