using Der.Home.Devices;
using Der.Home.Settings;
using Der.Hosting.Settings;
using Der.Input.Documents;
using Microsoft.Extensions.Logging;

namespace Der.Drivers.Mqtt;

/// <summary>Reads which topics a device is sensed and commanded on.</summary>
internal sealed class MqttDriverReader
{
    private const double DaySeconds = 86_400;
    private const int MaxTopicLength = 1000;
    private const string Absent = "";

    // Plugs and thermometers mostly report on change, and otherwise every few minutes.
    private const double MeterStaleSeconds = 30;
    private const double DeviceStaleSeconds = 360;
    private const double GaugeStaleSeconds = 1800;
    private const double NeverStale = 0;

    private readonly TimeProvider time;
    private readonly Dictionary<string, (string Name, bool IsCommand)> topics = [];

    public MqttDriverReader(Fields root, string homeId, TimeProvider time, ILogger logger)
    {
        this.time = time;
        var mqtt = root.Section("mqtt");
        var repeatSeconds = mqtt.OptionalNumber("repeatSeconds", Bounds.Between(0, DaySeconds)) ?? 60;
        Bus = new MqttBus(mqtt.Broker(), homeId, Period(repeatSeconds), time, logger);
    }

    public MqttBus Bus { get; }

    public IPowerMeter ReadMeter(Fields fields) => new MqttMeter(ReadPower(fields, "meter", MeterStaleSeconds));

    public IPowerMeter ReadDevice(Fields fields, DeviceSettings device)
    {
        var power = ReadPower(fields, device.Id, DeviceStaleSeconds);
        return device switch
        {
            ApplianceSettings => new MqttAppliance(power, ReadJob(fields, device.Id), ReadSwitch(fields)),
            CarSettings car => new MqttCharger(power, ReadJob(fields, device.Id), ReadLimit(fields, car)),
            ThermalSettings => new MqttHeater(
                power, ReadNumber(fields, device.Id, "temperatureC", GaugeStaleSeconds, -100, 200), ReadSwitch(fields)),
            BatterySettings => new MqttBattery(
                power, ReadNumber(fields, device.Id, "chargePercent", GaugeStaleSeconds, 0, 100), ReadSetpoint(fields)),
            PvSettings pv when OneOf(fields, "limitW", "limitKw") is { } name =>
                new MqttCurtailablePv(power, ReadPowerCommand(fields, name, pv.PeakKw)),
            _ => new MqttPv(power),
        };
    }

    private static TimeSpan? Period(double seconds) => seconds > 0 ? TimeSpan.FromSeconds(seconds) : null;

    /// <summary>The name under which a quantity is given, of those that differ only in their unit.</summary>
    private static string? OneOf(Fields fields, params string[] names)
    {
        string[] given = [.. names.Where(name => fields.Optional(name) is not null)];
        foreach (var surplus in given.Skip(1))
        {
            fields.Report(surplus, $"cannot be given together with {given[0]}");
        }

        return given.FirstOrDefault();
    }

    /// <summary>Reports it if none is given, and then returns a name that reads as absent.</summary>
    private static string RequiredOneOf(Fields fields, params string[] names)
    {
        var name = OneOf(fields, names);
        if (name is null)
        {
            fields.Report($"needs {string.Join(", ", names[..^1])} or {names[^1]}");
        }

        return name ?? Absent;
    }

    /// <summary>A field that is a topic, or an object with a <c>topic</c> and details.</summary>
    private (string Topic, Fields? Details) ReadTopic(Fields fields, string name, bool isCommand)
    {
        var value = name == Absent ? null : fields.Required(name);
        var details = value?.IsObject == true ? value.Value.AsObject() : null;
        var topicValue = details is null ? value : details.Required("topic");
        var topic = topicValue?.AsText() ?? "";
        if (topic.Length > MaxTopicLength || topic.Any(letter => letter is '+' or '#' || char.IsControl(letter)))
        {
            topicValue?.Report($"must be one topic of at most {MaxTopicLength} characters, with no + or # or control characters");
        }
        else if (topic.Length > 0 && !topics.TryAdd(topic, (name, isCommand)) && (isCommand || topics[topic].IsCommand))
        {
            // Two devices would undo each other's commands, or a command would be read back as a measurement.
            topicValue?.Report($"is also used by an earlier {topics[topic].Name}; a command needs a topic of its own");
        }

        return (topic, details);
    }

    private Sensor<double> ReadPower(Fields fields, string owner, double staleSeconds)
    {
        var name = RequiredOneOf(fields, "powerW", "powerKw");
        var unitKw = name == "powerW" ? 0.001 : 1;
        return ReadNumber(fields, owner, name, staleSeconds, -Protocol.Bounds.MaxKw, Protocol.Bounds.MaxKw, unitKw);
    }

    private MqttJob ReadJob(Fields fields, string owner) => new(
        ReadNumber(fields, owner, "neededKwh", NeverStale, 0, Protocol.Bounds.MaxKwh),
        fields.Optional("deadline") is null
            ? null
            : ReadSensor<DateTimeOffset>(fields, owner, "deadline", NeverStale, _ => Payloads.AsTime),
        time);

    private Sensor<double> ReadNumber(
        Fields fields, string owner, string name, double staleSeconds, double min, double max, double unit = 1)
    {
        return ReadSensor<double>(fields, owner, name, staleSeconds, details =>
        {
            var factor = unit * (details?.OptionalNumber("scale", Bounds.Any) ?? 1);
            if (factor == 0)
            {
                details?.Report("scale", "must not be zero");
            }

            return text => Payloads.AsNumber(text) * factor is { } value && value >= min && value <= max ? value : null;
        });
    }

    private Sensor<T> ReadSensor<T>(
        Fields fields, string owner, string name, double staleSeconds, Func<Fields?, Func<string, T?>> readParser)
        where T : struct
    {
        var (topic, details) = ReadTopic(fields, name, isCommand: false);
        var staleAfter = Period(details?.OptionalNumber("staleSeconds", Bounds.Between(0, DaySeconds)) ?? staleSeconds);
        var source = new SensorSource($"{owner}'s {name}", topic, details?.OptionalText("field"), staleAfter);
        var sensor = new Sensor<T>(source, readParser(details), time) { IsOptional = name == "deadline" };
        Bus.Add(sensor);
        return sensor;
    }

    private SwitchCommand ReadSwitch(Fields fields)
    {
        var (topic, details) = ReadTopic(fields, "switch", isCommand: true);
        var on = details?.OptionalText("on") ?? "ON";
        return new SwitchCommand(Bus, topic, on, details?.OptionalText("off") ?? "OFF", details?.OptionalText("automatic") ?? on);
    }

    private PowerCommand ReadLimit(Fields fields, CarSettings car) =>
        ReadPowerCommand(fields, RequiredOneOf(fields, "limitW", "limitKw", "limitA"), car.MaxKw);

    private PowerCommand ReadSetpoint(Fields fields) =>
        ReadPowerCommand(fields, RequiredOneOf(fields, "setpointW", "setpointKw"), unlimitedKw: null);

    private PowerCommand ReadPowerCommand(Fields fields, string name, double? unlimitedKw)
    {
        var (topic, details) = ReadTopic(fields, name, isCommand: true);
        var template = details?.OptionalText("payload") ?? PowerCommand.Placeholder;
        if (template.Length > 0 && !template.Contains(PowerCommand.Placeholder))
        {
            details?.Report("payload", $"must hold the word {PowerCommand.Placeholder}, which stands for the number");
        }

        var isInKw = name.EndsWith("Kw", StringComparison.Ordinal);
        var unitW = name == "limitA" ? ReadWattsPerAmpere(details) : isInKw ? 1000 : 1;
        var sign = unlimitedKw is null && details?.OptionalFlag("dischargeIsPositive") == true ? -1 : 1;
        return new PowerCommand(Bus, topic, template, sign * unitW, isInKw ? 3 : 0)
        {
            Automatic = details?.OptionalText("automatic"),
            UnlimitedKw = unlimitedKw,
        };
    }

    private static double ReadWattsPerAmpere(Fields? details) =>
        (details?.OptionalNumber("volts", Bounds.Between(50, 1000)) ?? 230) * (details?.OptionalWholeNumber("phases", 1, 3) ?? 1);
}
