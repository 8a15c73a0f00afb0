using Der.Home.Devices;
using Der.Protocol;

namespace Der.Drivers.Mqtt;

internal class MqttMeter(Sensor<double> powerKw) : IPowerMeter
{
    public virtual Power? Power => powerKw.Value is { } kw ? Protocol.Power.FromKilowatts(kw) : null;
}

internal sealed class MqttHeater(Sensor<double> powerKw, Sensor<double> temperatureC, SwitchCommand relay)
    : MqttMeter(powerKw), IThermometer, ISwitchable
{
    public double? TemperatureC => temperatureC.Value;

    public Task SwitchAsync(SwitchState state, CancellationToken cancellationToken) => relay.SendAsync(state, cancellationToken);
}

internal sealed class MqttAppliance(Sensor<double> powerKw, MqttJob job, SwitchCommand relay)
    : MqttMeter(powerKw), IJobSource, ISwitchable
{
    public JobRequest? Job => job.Read();

    public Task SwitchAsync(SwitchState state, CancellationToken cancellationToken) => relay.SendAsync(state, cancellationToken);
}

internal sealed class MqttCharger(Sensor<double> powerKw, MqttJob job, PowerCommand command)
    : MqttMeter(powerKw), IJobSource, IThrottleable
{
    public JobRequest? Job => job.Read();

    public Task LimitToAsync(Power? limit, CancellationToken cancellationToken) => command.SendAsync(limit, cancellationToken);
}

internal sealed class MqttBattery(Sensor<double> powerKw, Sensor<double> chargePercent, PowerCommand command)
    : MqttMeter(powerKw), IChargeGauge, IBatteryInverter
{
    public double? StateOfCharge => chargePercent.Value / 100;

    public Task SetPowerAsync(Power? power, CancellationToken cancellationToken) => command.SendAsync(power, cancellationToken);
}

internal class MqttPv(Sensor<double> powerKw) : MqttMeter(powerKw)
{
    // Inverters disagree about the sign of what they produce, and they draw next to nothing.
    public override Power? Power => base.Power is { } output ? Protocol.Power.FromKilowatts(-Math.Abs(output.Kilowatts)) : null;
}

internal sealed class MqttCurtailablePv(Sensor<double> powerKw, PowerCommand command) : MqttPv(powerKw), IThrottleable
{
    public Task LimitToAsync(Power? limit, CancellationToken cancellationToken) => command.SendAsync(limit, cancellationToken);
}
