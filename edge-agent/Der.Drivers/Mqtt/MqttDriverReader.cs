using Der.Home.Devices;
using Der.Home.Settings;
using Der.Hosting.Settings;
using Der.Input.Documents;
using Microsoft.Extensions.Logging;
using static Der.Drivers.Mqtt.TopicReader;

namespace Der.Drivers.Mqtt;

/// <summary>Reads which topics a device is sensed and commanded on.</summary>
internal sealed class MqttDriverReader
{
    // Plugs and thermometers mostly report on change, and otherwise every few minutes.
    private const double MeterStaleSeconds = 30;
    private const double DeviceStaleSeconds = 360;
    private const double GaugeStaleSeconds = 1800;
    private const double NeverStale = 0;
    private const double MaxAmperes = 10_000;
    private const double MaxRegisterKwh = 1e12;

    private readonly TimeProvider time;
    private readonly TopicReader topics;

    public MqttDriverReader(Fields root, string homeId, TimeProvider time, ILogger logger)
    {
        this.time = time;
        var mqtt = root.Section("mqtt");
        var repeatSeconds = mqtt.OptionalNumber("repeatSeconds", Bounds.Between(0, DaySeconds)) ?? 60;
        Bus = new MqttBus(mqtt.Broker(), homeId, Period(repeatSeconds), time, logger);
        topics = new TopicReader(Bus, time);
    }

    public MqttBus Bus { get; }

    public IPowerMeter ReadMeter(Fields fields, FuseSettings? fuse) => new MqttMainMeter(
        ReadPower(fields, "meter", MeterStaleSeconds),
        fuse is null ? [] : ReadPhases(fields, fuse),
        ReadRegister(fields, "importKwh"),
        ReadRegister(fields, "exportKwh"));

    public IContactor ReadContactor(Fields fields)
    {
        var (topic, details) = topics.ReadTopic(fields, "switch", isCommand: true);
        var on = details?.OptionalText("on") ?? "ON";
        return new MqttContactor(new SwitchCommand(Bus, topic, on, details?.OptionalText("off") ?? "OFF", Automatic: on));
    }

    public IPowerMeter ReadDevice(Fields fields, DeviceSettings device)
    {
        var (id, power) = (device.Id, ReadPower(fields, device.Id, DeviceStaleSeconds));
        return device switch
        {
            ApplianceSettings => new MqttAppliance(power, ReadJob(fields, id), ReadSwitch(fields, device)),
            CarSettings car => new MqttCharger(power, ReadJob(fields, id), ReadLimit(fields, car), ReadPhaseSwitch(fields, car)),
            ThermalSettings => new MqttHeater(
                power, topics.ReadNumber(fields, id, "temperatureC", GaugeStaleSeconds, -100, 200), ReadSwitch(fields, device)),
            BatterySettings => new MqttBattery(
                power,
                topics.ReadNumber(fields, id, "chargePercent", GaugeStaleSeconds, 0, 100),
                ReadPowerCommand(fields, RequiredOneOf(fields, "setpointW", "setpointKw"), device, unlimitedKw: null)),
            PvSettings pv when OneOf(fields, "limitW", "limitKw") is { } name =>
                new MqttCurtailablePv(power, ReadPowerCommand(fields, name, device, pv.PeakKw)),
            _ => new MqttPv(power),
        };
    }

    private Sensor<double> ReadPower(Fields fields, string owner, double staleSeconds)
    {
        var name = RequiredOneOf(fields, "powerW", "powerKw");
        var unitKw = name == "powerW" ? 0.001 : 1;
        return topics.ReadNumber(fields, owner, name, staleSeconds, -Protocol.Bounds.MaxKw, Protocol.Bounds.MaxKw, unitKw);
    }

    // One phase carries all the power, so there its current is optional.
    private List<Sensor<double>> ReadPhases(Fields fields, FuseSettings fuse)
    {
        var phases = new List<Sensor<double>>();
        for (var phase = 1; phase <= fuse.Phases; phase++)
        {
            string[] names = [$"l{phase}A", $"l{phase}W"];
            if ((fuse.Phases == 1 ? OneOf(fields, names) : RequiredOneOf(fields, names)) is { } name)
            {
                var unitAmperes = name == names[0] ? 1 : 1 / fuse.Volts;
                phases.Add(topics.ReadNumber(fields, "meter", name, MeterStaleSeconds, -MaxAmperes, MaxAmperes, unitAmperes));
            }
        }

        return phases;
    }

    private Sensor<double>? ReadRegister(Fields fields, string name) =>
        fields.Optional(name) is null ? null : topics.ReadNumber(fields, "meter", name, DaySeconds, 0, MaxRegisterKwh);

    private MqttJob ReadJob(Fields fields, string owner) => new(
        topics.ReadNumber(fields, owner, "neededKwh", NeverStale, 0, Protocol.Bounds.MaxKwh),
        fields.Optional("deadline") is null
            ? null
            : topics.ReadSensor<DateTimeOffset>(fields, owner, "deadline", NeverStale, _ => Payloads.AsTime),
        time);

    private Echo? ReadEcho(Fields fields, DeviceSettings device, Func<string, double?> parse, double tolerance) =>
        fields.Optional("state") is null
            ? null
            : new Echo(topics.ReadSensor(fields, device.Id, "state", NeverStale, _ => parse), tolerance);

    private SwitchCommand ReadSwitch(Fields fields, DeviceSettings device)
    {
        var (topic, details) = topics.ReadTopic(fields, "switch", isCommand: true);
        var on = details?.OptionalText("on") ?? "ON";
        var boost = device is WaterHeaterSettings ? details?.OptionalText("boost") : null;
        if (device is WaterHeaterSettings { Hygiene: { } hygiene } tank && hygiene.TemperatureC > tank.HighC && boost is null)
        {
            fields.Report("switch", $"needs a boost payload, since its thermostat stops short of {hygiene.TemperatureC} °C");
        }

        return new SwitchCommand(Bus, topic, on, details?.OptionalText("off") ?? "OFF", details?.OptionalText("automatic") ?? on)
        {
            Boost = boost,
            Echo = ReadEcho(fields, device, Payloads.AsSwitchState, tolerance: 0),
        };
    }

    private PhaseCommand? ReadPhaseSwitch(Fields fields, CarSettings car)
    {
        if (car.OnePhaseOn is null)
        {
            return null;
        }

        var (topic, details) = topics.ReadTopic(fields, "phases", isCommand: true);
        return new PhaseCommand(Bus, topic, details?.OptionalText("one") ?? "1", details?.OptionalText("three") ?? "3");
    }

    private PowerCommand ReadLimit(Fields fields, CarSettings car) =>
        ReadPowerCommand(fields, RequiredOneOf(fields, "limitW", "limitKw", "limitA"), car, car.MaxKw);

    private PowerCommand ReadPowerCommand(Fields fields, string name, DeviceSettings device, double? unlimitedKw)
    {
        var (topic, details) = topics.ReadTopic(fields, name, isCommand: true);
        var template = details?.OptionalText("payload") ?? PowerCommand.Placeholder;
        if (template.Length > 0 && !template.Contains(PowerCommand.Placeholder))
        {
            details?.Report("payload", $"must hold the word {PowerCommand.Placeholder}, which stands for the number");
        }

        var (isInKw, isInAmperes) = (name.EndsWith("Kw", StringComparison.Ordinal), name == "limitA");
        var unitW = isInAmperes ? ReadWattsPerAmpere(details, device) : isInKw ? 1000 : 1;
        var sign = unlimitedKw is null && details?.OptionalFlag("dischargeIsPositive") == true ? -1 : 1;
        return new PowerCommand(Bus, topic, template, sign * unitW, isInKw ? 3 : 0)
        {
            Automatic = details?.OptionalText("automatic"),
            UnlimitedKw = unlimitedKw,
            IsPerPhase = isInAmperes,

            // Devices round what they are told, to about 100 W.
            Echo = ReadEcho(fields, device, Payloads.AsNumber, tolerance: 100 / unitW),
        };
    }

    private static double ReadWattsPerAmpere(Fields? details, DeviceSettings device)
    {
        var canSwitch = device is CarSettings { OnePhaseOn: not null };
        var phases = details?.OptionalWholeNumber("phases", canSwitch ? 3 : 1, 3) ?? (canSwitch ? 3 : 1);
        return (details?.OptionalNumber("volts", Bounds.Between(50, 1000)) ?? 230) * phases;
    }
}
