using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json.Serialization;

namespace Der.Protocol;

/// <summary>The few numbers by which the scheduler knows a device. Temperatures, make and model stay in the home.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(ApplianceReport), "appliance")]
[JsonDerivedType(typeof(CarReport), "ev")]
[JsonDerivedType(typeof(WaterHeaterReport), "waterHeater")]
[JsonDerivedType(typeof(ThermostatReport), "thermostat")]
[JsonDerivedType(typeof(BatteryReport), "battery")]
[JsonDerivedType(typeof(PvReport), "pv")]
public abstract record DeviceReport
{
    [Description("Unique within the home.")]
    [Id]
    [JsonPropertyOrder(-1)]
    public required string Id { get; init; }

    [Description("The grid's phase that a single-phase device loads. If absent, it loads all of the home's phases equally.")]
    [Range(1, 3)]
    public int? Phase { get; init; }

    [Description("What it draws now. Negative if it produces.")]
    [Range(-Bounds.MaxKw, Bounds.MaxKw)]
    public double PowerKw { get; init; }
}

public abstract record ConsumerReport : DeviceReport
{
    [Description("What it draws when fully on.")]
    [Range(Bounds.MinKw, Bounds.MaxKw)]
    public required double MaxKw { get; init; }

    [Description("The energy still to be taken: 0 is full, or finished. For a heater it may exceed capacityKwh.")]
    [Range(0, Bounds.MaxKwh)]
    public required double NeededKwh { get; init; }

    [Description("The end of a minimum on time.")]
    public DateTimeOffset? StayOnUntil { get; init; }

    [Description("The end of a minimum off time.")]
    public DateTimeOffset? StayOffUntil { get; init; }

    [Description("The household wants it to run now, as far as the grid allows.")]
    public bool Override { get; init; }
}

public abstract record JobReport : ConsumerReport
{
    [Description("When the job arose. It identifies the job, so it stays the same until the job ends.")]
    public required DateTimeOffset RegisteredAt { get; init; }

    [Description("When it must be finished, or full.")]
    public required DateTimeOffset Deadline { get; init; }

    [Description("The last start that would meet the deadline, as worked out when the job arose. Its time value peaks here.")]
    public required DateTimeOffset LatestStart { get; init; }

    [Description("It can take nothing before this.")]
    public DateTimeOffset? AvailableAt { get; init; }
}
