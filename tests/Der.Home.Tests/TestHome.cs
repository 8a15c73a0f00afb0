using Der.Home.Devices;
using Der.Home.Settings;
using Der.Protocol;
using NodaTime;

namespace Der.Home.Tests;

/// <summary>A real agent with ideal devices, stepped every ten seconds on a clock of its own.</summary>
internal sealed class TestHome : IPowerMeter
{
    public static readonly DateTimeOffset Evening = new(2027, 1, 15, 17, 0, 0, TimeSpan.Zero);
    private static readonly TimeSpan Step = TimeSpan.FromSeconds(10);

    private readonly List<(DeviceSettings Settings, IdealDevice Device)> devices = [];
    private readonly Dictionary<string, ThermalModel> learned = [];
    private HomeAgent? agent;
    private TimeSpan uptime;
    private int sequence;

    public string Id { get; init; } = "home";

    public double? FuseKw { get; init; }

    public DateTimeOffset Now { get; set; } = Evening;

    public double OtherKw { get; set; }

    public bool IsMeterSilent { get; set; }

    public double GridKw => OtherKw + devices.Sum(entry => entry.Device.Kw);

    public Power? Power => IsMeterSilent ? null : Protocol.Power.FromKilowatts(GridKw);

    public HomeAgent Agent => agent ??= Start(new HomeMemory { ThermalModels = learned });

    public HomeStep LastStep { get; private set; } = new([], null);

    public List<HomeReport> Reports { get; } = [];

    public IdealCar AddCar(double neededKwh, double dueInHours, double maxKw = 7.4) => Add(
        new CarSettings { Id = "car", MaxKw = maxKw },
        new IdealCar(maxKw) { NeededKwh = neededKwh, Deadline = Now.AddHours(dueInHours) });

    /// <summary>2.5 kW against a loss of 1 kW, already learned.</summary>
    public IdealHeater AddRoom(double deficitK)
    {
        learned["room"] = new ThermalModel(MaxKw: 2.5, KwhPerKelvin: 1, LossKw: 1);
        var settings = new ThermostatSettings { Id = "room", LowC = 20, HighC = 22 };
        return Add(settings, new IdealHeater(2.5, 1) { DeficitK = deficitK });
    }

    /// <summary>3 kW against a loss of 0.1 kW, already learned, and to be full at 06:00 and 18:00 in Oslo.</summary>
    public IdealHeater AddTank(double deficitK)
    {
        learned["tank"] = new ThermalModel(MaxKw: 3, KwhPerKelvin: 1, LossKw: 0.1);
        var settings = new WaterHeaterSettings { Id = "tank", LowC = 20, HighC = 22 };
        return Add(settings, new IdealHeater(3, 0.1) { DeficitK = deficitK });
    }

    public IdealBattery AddBattery(double storedKwh) => Add(
        new BatterySettings { Id = "battery", CapacityKwh = 10, ChargeKw = 3, DischargeKw = 3, Efficiency = 1 },
        new IdealBattery(storedKwh));

    public IdealPanels AddPanels(double sunKw) => Add(new PvSettings { Id = "pv", PeakKw = 6 }, new IdealPanels(sunKw));

    /// <summary>Two hours at 1 kW, to be done by 07:00 in Oslo.</summary>
    public IdealAppliance AddDishwasher() =>
        Add(new ApplianceSettings { Id = "dishes", MaxKw = 1 }, new IdealAppliance(1) { NeededKwh = 2 });

    public T Add<T>(DeviceSettings settings, T device)
        where T : IdealDevice
    {
        devices.Add((settings, device));
        return device;
    }

    public void Restart() => (agent, uptime) = (Start(Agent.Memory), TimeSpan.Zero);

    public Reason ReasonOf(string id) => LastStep.Decisions.Single(decision => decision.DeviceId == id).Reason;

    public T Reported<T>() => Reports[^1].Devices.OfType<T>().Single();

    public Task StepAsync() => RunAsync(Step.TotalMinutes);

    public async Task RunAsync(double minutes, Action? afterEachStep = null)
    {
        for (var step = 0; step < Math.Round(minutes / Step.TotalMinutes); step++)
        {
            LastStep = await Agent.StepAsync(new Moment(Now, uptime), CancellationToken.None);
            if (LastStep.Report is { } report)
            {
                Assert.True(MessageCodec.TryDecode<HomeReport>(MessageCodec.Encode(report), out _, out var refusal), refusal);
                Reports.Add(report);
            }

            devices.ForEach(entry => entry.Device.Advance(Step.TotalHours));
            (Now, uptime) = (Now + Step, uptime + Step);
            afterEachStep?.Invoke();
        }
    }

    /// <summary>Sends a plan of equal intervals from now, firm for an hour, for the jobs that the agent has now.</summary>
    public async Task<HomePlan> PlanAsync(double intervalHours, double? importKw, params (string Id, double?[] Kw)[] schedules)
    {
        var ends = Enumerable.Range(1, schedules[0].Kw.Length).Select(count => Now.AddHours(count * intervalHours));
        var plan = new HomePlan
        {
            Version = new DocumentVersion { Epoch = 1, Sequence = ++sequence },
            Start = Now,
            FirmUntil = Now.AddHours(1),
            Intervals = [.. ends.Select(end => new PlanInterval { End = end, ImportLimitKw = importKw })],
            Devices = [],
        };

        if (uptime == TimeSpan.Zero)
        {
            // An empty plan holds the jobs back during the first step, in which they are registered.
            Agent.Receive(plan);
            await StepAsync();
        }

        plan = plan with
        {
            Version = new DocumentVersion { Epoch = 1, Sequence = ++sequence },
            Devices = [.. schedules.Select(schedule => new DeviceSchedule
            {
                Id = schedule.Id,
                RegisteredAt = Agent.Memory.Jobs.GetValueOrDefault(schedule.Id)?.RegisteredAt,
                PowerKw = schedule.Kw,
            })],
        };
        Agent.Receive(plan);
        return plan;
    }

    /// <summary>Sends the plan again, now expecting each device to fall short.</summary>
    public void Amend(HomePlan plan, double shortfallKwh) => Agent.Receive(plan with
    {
        Version = plan.Version with { Sequence = ++sequence },
        Devices = [.. plan.Devices.Select(device => device with { ShortfallKwh = shortfallKwh })],
    });

    /// <summary>Sends a limit that began an hour ago.</summary>
    public void Limit(FlowDirection direction, double kw, DateTimeOffset? end = null, LimitScope covers = LimitScope.Connection)
    {
        var limit = new PowerLimit
        {
            Id = "limit",
            Direction = direction,
            LimitKw = kw,
            Covers = covers,
            AveragingSeconds = 10,
            Start = new[] { Now, end ?? Now }.Min().AddHours(-1),
            End = end,
        };
        Agent.Receive(new HomeLimits { Version = new DocumentVersion { Epoch = 1, Sequence = ++sequence }, Limits = [limit] });
    }

    private HomeAgent Start(HomeMemory memory)
    {
        var settings = new HomeSettings
        {
            Id = Id,
            TimeZone = DateTimeZoneProviders.Tzdb["Europe/Oslo"],
            FuseKw = FuseKw,
            Devices = [.. devices.Select(entry => entry.Settings)],
        };
        var drivers = devices.ToDictionary(entry => entry.Settings.Id, IPowerMeter (entry) => entry.Device);
        return new HomeAgent(settings, new HomeHardware(this, drivers), memory);
    }
}
