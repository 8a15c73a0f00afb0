namespace Der.Protocol.Tests;

/// <summary>One well-formed message of each kind.</summary>
internal static class Samples
{
    public static readonly DateTimeOffset Evening = new(2027, 1, 15, 17, 0, 0, TimeSpan.Zero);

    private static readonly DocumentVersion Version = new() { Epoch = 7, Sequence = 42 };

    public static HomeReport Report => new()
    {
        At = Evening,
        FuseKw = 14.5,
        Devices =
        [
            new ApplianceReport
            {
                Id = "dishes", MaxKw = 0.6, NeededKwh = 1.2, Profile = [new() { Hours = 2, PowerKw = 0.6 }],
                RegisteredAt = Evening, LatestStart = Evening.AddHours(11), Deadline = Evening.AddHours(13),
            },
            new CarReport
            {
                Id = "car", MaxKw = 7.4, MinKw = 1.38, NeededKwh = 14.8,
                RegisteredAt = Evening, LatestStart = Evening.AddHours(11), Deadline = Evening.AddHours(13),
            },
            new WaterHeaterReport
            {
                Id = "tank", MaxKw = 3, NeededKwh = 1, CapacityKwh = 3, LossKw = 0.3,
                RegisteredAt = Evening, LatestStart = Evening.AddHours(11), Deadline = Evening.AddHours(12),
            },
            new ThermostatReport
            {
                Id = "heating", MaxKw = 2.5, NeededKwh = 1, CapacityKwh = 2, LossKw = 1, FloorKwh = 4, Climate = Climate.Heating,
            },
            new BatteryReport { Id = "battery", MaxKw = 3, DischargeKw = 3, NeededKwh = 4, CapacityKwh = 10 },
            new PvReport { Id = "roof", PeakKw = 4, Phase = 2 },
        ],
        Readings = [new() { Start = Evening.AddMinutes(-5), ImportKwh = 0.2, ExportKwh = 0, UncontrolledKwh = 0.05 }],
    };

    public static HomePlan Plan => new()
    {
        Version = Version,
        Start = Evening,
        FirmUntil = Evening.AddHours(1),
        Intervals = [new() { End = Evening.AddMinutes(15), ImportLimitKw = 5 }, new() { End = Evening.AddHours(1) }],
        Devices = [new() { Id = "battery", PowerKw = [-2, null] }],
    };

    public static HomeLimits Limits => new()
    {
        Version = Version,
        Limits =
        [
            new()
            {
                Id = "no-export", Direction = FlowDirection.Export, LimitKw = 0,
                Covers = LimitScope.Connection, AveragingSeconds = 10, Start = Evening,
            },
        ],
    };

    public static Acknowledgement Acknowledgement => new() { Plan = Version };

    public static Presence Presence => new() { Online = true, Agent = "der-agent 0.1.0" };

    public static Refusal Refusal => new() { Topic = "der/v1/north/homes/h1/report", Reason = "$.at: missing" };

    public static FeederMeasurement Measurement => new() { At = Evening, PowerKw = [40, 35, -2] };

    public static WeatherForecast Weather => new()
    {
        IssuedAt = Evening,
        Points = [new() { At = Evening, TemperatureC = -3 }, new() { At = Evening.AddHours(1), IrradianceWPerM2 = 0 }],
    };
}
