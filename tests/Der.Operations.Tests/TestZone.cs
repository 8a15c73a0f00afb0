using Der.Grid;
using Der.Grid.Model;
using Der.Operations.Activations;
using Der.Operations.Subscriptions;
using Der.Protocol;
using NodaTime;

namespace Der.Operations.Tests;

/// <summary>
/// A real zone on a short, stiff cable that carries 60 A a phase, which is about 13.8 kW. Homes a1 to a3 are on phase 1, b1 is
/// on phase 2, and big has all three. The model gives each 1 kW.
/// </summary>
internal sealed class TestZone
{
    public static readonly DateTimeOffset Evening = new(2027, 1, 15, 17, 0, 0, TimeSpan.Zero);
    public static readonly DateTimeZone Oslo = DateTimeZoneProviders.Tzdb["Europe/Oslo"];

    private const string Street = """
        New Circuit.street basekv=0.4 pu=1 mvasc3=200 mvasc1=200
        New Line.cable bus1=sourcebus bus2=street r1=0.01 x1=0.001 r0=0.01 x0=0.001 c1=0 c0=0 length=1 normamps=60
        New Load.a1 bus1=street.1 phases=1 kv=0.23 kw=1 pf=1
        New Load.a2 bus1=street.1 phases=1 kv=0.23 kw=1 pf=1
        New Load.a3 bus1=street.1 phases=1 kv=0.23 kw=1 pf=1
        New Load.b1 bus1=street.2 phases=1 kv=0.23 kw=1 pf=1
        New Load.big bus1=street phases=3 kv=0.4 kw=1 pf=1
        Set voltagebases=[0.4]
        CalcVoltageBases
        """;

    private readonly Dictionary<string, HomeLimits> published = [];
    private int lastId;

    public TestZone(ZoneSettings? settings = null) => Zone = new Zone(settings ?? Settings, Feeder, epoch: 5);

    public static ZoneSettings Settings { get; } = new() { Id = "street", TimeZone = Oslo };

    public static Feeder Feeder { get; } = ReadFeeder();

    public Zone Zone { get; }

    public DateTimeOffset Now { get; set; } = Evening;

    public CarReport Car(double neededKwh, double dueInHours, double maxKw = 7.4) => new()
    {
        Id = "car",
        MaxKw = maxKw,
        MinKw = 1.38,
        NeededKwh = neededKwh,
        RegisteredAt = Now,
        LatestStart = Now.AddHours(dueInHours - (neededKwh / maxKw)),
        Deadline = Now.AddHours(dueInHours),
    };

    public ApplianceReport Dishwasher(double dueInHours) => new()
    {
        Id = "dishes",
        MaxKw = 1,
        NeededKwh = 2,
        RegisteredAt = Now,
        LatestStart = Now.AddHours(dueInHours - 2),
        Deadline = Now.AddHours(dueInHours),
    };

    public static BatteryReport Battery(double storedKwh) =>
        new() { Id = "battery", MaxKw = 3, DischargeKw = 3, CapacityKwh = 10, NeededKwh = 10 - storedKwh };

    public static ThermostatReport Room(double neededKwh) => new()
    {
        Id = "room",
        MaxKw = 2.5,
        LossKw = 1,
        CapacityKwh = 2,
        FloorKwh = 4,
        NeededKwh = neededKwh,
        Climate = Climate.Heating,
    };

    public static Reading Reading(DateTimeOffset start, double kw) =>
        new() { Start = start, ImportKwh = kw / 12, ExportKwh = 0, UncontrolledKwh = kw / 12 };

    /// <summary>The starts of the five-minute periods that lead up to now.</summary>
    public IEnumerable<DateTimeOffset> Past(double days)
    {
        var count = (int)(days * 288);
        return Enumerable.Range(0, count).Select(index => Protocol.Reading.PeriodOf(Now).AddMinutes(5 * (index - count)));
    }

    public void Recall(string homeId, double days, Func<DateTimeOffset, double> kw)
    {
        foreach (var start in Past(days))
        {
            Zone.Recall(homeId, Reading(start, kw(start)));
        }
    }

    public void Report(string homeId, params DeviceReport[] devices) =>
        Assert.Null(Zone.Receive(homeId, new HomeReport { At = Now, Devices = devices }, Now));

    public HomeLimits Limit(string homeId, FlowDirection direction, double kw, DateTimeOffset start, DateTimeOffset? end)
    {
        var kind = direction == FlowDirection.Import ? ActivationKind.ImportLimit : ActivationKind.ExportLimit;
        Announce(new ActivationRequest { Id = NextId(), Kind = kind, Homes = [homeId], LimitKw = kw, Start = start, End = end });
        return Limits(homeId);
    }

    public ActivationRequest Request(ActivationKind kind, double inHours = 1, double hours = 2) =>
        new() { Id = NextId(), Kind = kind, Start = Now.AddHours(inHours), End = Now.AddHours(inHours + hours) };

    public Activation Announce(ActivationRequest request) => Adopt(Zone.Activations.Announce(request, Now));

    public Activation Adopt(Activation activation)
    {
        Zone.Adopt(activation);
        return activation;
    }

    public int Change(ContractChanges changes)
    {
        var drafts = Zone.Draft(changes, Now).ToList();
        drafts.ForEach(Zone.Adopt);
        return drafts.Count;
    }

    /// <param name="tariff">The name of one that is built in.</param>
    public void Subscribe(string tariff, params ContractChange[] homes) =>
        Change(new ContractChanges { Tariff = Tariffs.TariffFile.TextOf(tariff), Homes = homes });

    public void Subscribe(string tariff, double levelKw, params string[] homeIds) =>
        Subscribe(tariff, [.. homeIds.Select(homeId => new ContractChange { Home = homeId, LevelKw = levelKw })]);

    /// <summary>The document last published. Also checks that an agent would accept it.</summary>
    public HomeLimits Limits(string homeId)
    {
        foreach (var (id, document) in Zone.TakeNewLimits(Now))
        {
            Assert.True(MessageCodec.TryDecode<HomeLimits>(MessageCodec.Encode(document), out _, out var refusal), refusal);
            published[id] = document;
        }

        return published[homeId];
    }

    /// <summary>Also checks that every document would be accepted by an agent.</summary>
    public ZonePlan Plan()
    {
        var plan = Zone.BeginPlan(Now).Solve(timeLimit: null, CancellationToken.None);
        Zone.Complete(plan);
        foreach (var homePlan in plan.HomePlans.Values)
        {
            Assert.True(MessageCodec.TryDecode<HomePlan>(MessageCodec.Encode(homePlan), out _, out var refusal), refusal);
        }

        return plan;
    }

    private string NextId() => $"limit-{++lastId}";

    private static Feeder ReadFeeder()
    {
        using var folder = new ScratchFolder();
        return FeederFile.Read(folder.Write("street.dss", Street));
    }
}

internal static class PlanReading
{
    public static IReadOnlyList<double?> PowerKw(this ZonePlan plan, string homeId, string deviceId) =>
        plan.HomePlans[homeId].Devices.Single(device => device.Id == deviceId).PowerKw;

    public static DateTimeOffset StartOf(this ZonePlan plan, int interval) =>
        interval == 0 ? plan.Start : plan.Ends[interval - 1];

    public static int IntervalAt(this ZonePlan plan, DateTimeOffset time) => plan.Ends.Count(end => end <= time);

    public static double EnergyKwh(this ZonePlan plan, string homeId, string deviceId) =>
        plan.PowerKw(homeId, deviceId)
            .Select((kw, interval) => (kw ?? 0) * (plan.Ends[interval] - plan.StartOf(interval)).TotalHours)
            .Sum();

    public static DateTimeOffset FirstStart(this ZonePlan plan, string homeId, string deviceId) =>
        plan.StartOf(plan.PowerKw(homeId, deviceId).TakeWhile(kw => kw == 0).Count());
}
