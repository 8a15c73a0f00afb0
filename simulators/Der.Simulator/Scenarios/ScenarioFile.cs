using Der.Grid.Linear;
using Der.Input.Documents;
using Der.Simulator.Activations;
using Der.Simulator.Loop;
using Der.Simulator.Outdoors;

namespace Der.Simulator.Scenarios;

/// <summary>Reads a scenario from YAML or JSON. Whatever the file leaves out keeps its default.</summary>
internal static class ScenarioFile
{
    private const int MaxBytes = 1 << 20;
    private const int MaxFaults = 1000;
    private const double MaxHours = 366 * 24;

    private static readonly Bounds Share = Bounds.Between(0, 1);
    private static readonly Scenario Defaults = new();

    /// <exception cref="Input.InputException">With every mistake in the file.</exception>
    public static Scenario Read(string path)
    {
        var document = Document.Load(path, MaxBytes);
        var root = document.Root;
        var scenario = new Scenario
        {
            Season = root.OptionalChoice<Season>("season") ?? Defaults.Season,
            MeanOutdoorC = root.OptionalNumber("meanOutdoorC", Bounds.Between(-35, 40)),
            AgentShare = root.OptionalNumber("agentShare", Share) ?? Defaults.AgentShare,
            Cars = ReadCars(root.OptionalSection("cars"), Defaults.Cars),
            HeatPumps = ReadHeatPumps(root.OptionalSection("heatPumps"), Defaults.HeatPumps),
            Tanks = ReadTanks(root.OptionalSection("tanks"), Defaults.Tanks),
            DishwasherShare = root.OptionalSection("dishwashers")?.OptionalNumber("share", Share) ?? Defaults.DishwasherShare,
            Pv = ReadPv(root.OptionalSection("pv"), Defaults.Pv),
            Batteries = ReadBatteries(root.OptionalSection("batteries"), Defaults.Batteries),
            Faults = [.. root.OptionalList("faults", MaxFaults).Select(fault => ReadFault(fault.AsObject()))],
            Activation = ReadActivation(root.OptionalSection("activation"), Defaults.Activation),
        };
        scenario = root.OptionalSection("limits") is { } limits ? WithLimits(scenario, limits) : scenario;
        document.ThrowIfInvalid();
        return scenario;
    }

    private static CarMix ReadCars(Fields? fields, CarMix usual)
    {
        var cars = new CarMix(
            fields?.OptionalNumber("share", Share) ?? usual.Share,
            fields?.OptionalNumber("powerKw", Bounds.Between(1.4, 22)) ?? usual.PowerKw,
            fields?.OptionalNumber("minKwhPerNight", Bounds.Between(0, 150)) ?? usual.MinKwhPerNight,
            fields?.OptionalNumber("maxKwhPerNight", Bounds.Between(0, 150)) ?? usual.MaxKwhPerNight);
        if (cars.MinKwhPerNight > cars.MaxKwhPerNight && fields?.IsSound("minKwhPerNight", "maxKwhPerNight") == true)
        {
            fields.Report($"minKwhPerNight, {cars.MinKwhPerNight}, must not be above maxKwhPerNight, {cars.MaxKwhPerNight}");
        }

        return cars;
    }

    private static HeatPumpMix ReadHeatPumps(Fields? fields, HeatPumpMix usual) => new(
        fields?.OptionalNumber("share", Share) ?? usual.Share,
        fields?.OptionalNumber("powerKw", Bounds.Between(0.5, 20)) ?? usual.PowerKw,
        fields?.OptionalNumber("winterKwhPerDay", Bounds.Between(2, 200)) ?? usual.WinterKwhPerDay);

    private static TankMix ReadTanks(Fields? fields, TankMix usual) => new(
        fields?.OptionalNumber("share", Share) ?? usual.Share,
        fields?.OptionalNumber("powerKw", Bounds.Between(0.5, 12)) ?? usual.PowerKw,
        fields?.OptionalNumber("kwhPerDay", Bounds.Between(1, 40)) ?? usual.KwhPerDay);

    private static PvMix ReadPv(Fields? fields, PvMix usual) => new(
        fields?.OptionalNumber("share", Share) ?? usual.Share,
        fields?.OptionalNumber("peakKw", Bounds.Between(0.3, 50)) ?? usual.PeakKw);

    private static BatteryMix ReadBatteries(Fields? fields, BatteryMix usual) => new(
        fields?.OptionalNumber("share", Share) ?? usual.Share,
        fields?.OptionalNumber("powerKw", Bounds.Between(0.5, 30)) ?? usual.PowerKw,
        fields?.OptionalNumber("capacityKwh", Bounds.Between(1, 100)) ?? usual.CapacityKwh);

    private static ActivationScenario ReadActivation(Fields? fields, ActivationScenario usual)
    {
        var text = fields?.OptionalText("period");
        var period = text is null ? null : DailyPeriod.Parse(text);
        if (text?.Length > 0 && period is null)
        {
            fields?.Report("period", $"must be two different times, as in 17:00-19:00, but is {Wording.Quote(text)}");
        }

        return new ActivationScenario
        {
            Period = period,
            LevelKw = fields?.OptionalNumber("levelKw", Bounds.Between(0, 1000)),
            Notice = TimeSpan.FromHours(fields?.OptionalNumber("noticeHours", Bounds.Between(0, 12)) ?? usual.Notice.TotalHours),
        };
    }

    private static Scenario WithLimits(Scenario scenario, Fields fields)
    {
        var usual = scenario.Limits;
        scenario = scenario with
        {
            Limits = new GridLimits(
                fields.OptionalNumber("minVoltagePu", Bounds.Between(0.7, 1.2)) ?? usual.MinVoltagePu,
                fields.OptionalNumber("maxVoltagePu", Bounds.Between(0.8, 1.3)) ?? usual.MaxVoltagePu,
                fields.OptionalNumber("maxLoading", Bounds.Between(0.01, 3)) ?? usual.MaxLoading),
            VoltageMarginPu = fields.OptionalNumber("voltageMarginPu", Bounds.Between(0, 0.1)),
            LoadingMargin = fields.OptionalNumber("loadingMargin", Bounds.Between(0, 0.9)),
        };

        var (minPu, maxPu, _) = scenario.Limits;
        var marginPu = ControlLoop.SettingsFor(scenario).VoltageMarginPu;
        if (minPu + marginPu >= maxPu - marginPu && fields.IsSound("minVoltagePu", "maxVoltagePu", "voltageMarginPu"))
        {
            fields.Report($"a margin of {marginPu} pu leaves no room between minVoltagePu, {minPu}, and maxVoltagePu, {maxPu}");
        }

        return scenario;
    }

    private static Fault ReadFault(Fields fields)
    {
        var kind = fields.Choice<FaultKind>("kind");
        var share = fields.OptionalNumber("share", Share);
        if (share is not null
            && kind is FaultKind.ServerDown or FaultKind.BrokerDown or FaultKind.MeasurementLost or FaultKind.ForecastLost)
        {
            fields.Report("share", "this kind of fault strikes the whole zone, so it takes no share");
        }

        var forHours = fields.OptionalNumber("forHours", Bounds.Above(0, MaxHours));
        if (forHours is not null && kind == FaultKind.AgentRestarted)
        {
            fields.Report("forHours", "a restart takes no time; for an agent that stays away, use agentDead");
        }

        return new Fault(
            kind ?? default,
            TimeSpan.FromHours(fields.Number("afterHours", Bounds.Between(0, MaxHours))),
            kind == FaultKind.AgentRestarted ? TimeSpan.FromMinutes(1) : TimeSpan.FromHours(forHours ?? MaxHours),
            share ?? 1);
    }
}
