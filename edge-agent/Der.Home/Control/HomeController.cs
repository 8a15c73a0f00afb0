using Der.Home.Generation;
using Der.Home.Jobs;
using Der.Home.Plans;
using Der.Home.Settings;
using Der.Home.Thermal;
using Der.Protocol;

namespace Der.Home.Control;

/// <summary>Decides every device's setpoint. It has no clock and no I/O, so the same snapshots give the same decisions.</summary>
internal sealed class HomeController
{
    private readonly HomeSettings settings;
    private readonly LoadController[] loads;
    private readonly BatteryController[] batteries;
    private readonly PvController[] panels;
    private readonly RunningMean recentOtherKw = new(TimeSpan.FromMinutes(5));
    private TimeSpan? lastUptime;
    private double otherKw;

    public HomeController(HomeSettings settings, HomeMemory memory, Func<string, bool> canThrottle)
    {
        this.settings = settings;
        Devices = [.. settings.Devices.Select<DeviceSettings, DeviceController>(device => device switch
        {
            ApplianceSettings appliance => new ApplianceController(appliance, Tracker(device, appliance.ReadyBy)),
            CarSettings car => new CarController(car, Tracker(device, car.ReadyBy)),
            WaterHeaterSettings tank => new WaterHeaterController(tank, Learned(device), Tracker(device, tank.ReadyBy)),
            ThermostatSettings room => new ThermostatController(room, Learned(device)),
            BatterySettings battery => new BatteryController(battery),
            PvSettings pv => new PvController(pv, canThrottle(device.Id)),
            _ => throw new ArgumentException($"Device '{device.Id}' is of an unknown type.", nameof(settings)),
        })];
        loads = [.. Devices.OfType<LoadController>()];
        batteries = [.. Devices.OfType<BatteryController>()];
        panels = [.. Devices.OfType<PvController>()];

        ThermalModel? Learned(DeviceSettings device) => memory.ThermalModels.GetValueOrDefault(device.Id);

        JobTracker Tracker(DeviceSettings device, IReadOnlyList<NodaTime.LocalTime> readyBy) => new(
            new DailyTimes(readyBy, settings.TimeZone), $"{settings.Id}/{device.Id}", memory.Jobs.GetValueOrDefault(device.Id));
    }

    public IReadOnlyList<DeviceController> Devices { get; }

    public IReadOnlyList<Decision> Decide(HomeSnapshot home)
    {
        var plan = PlanPosition.Find(home.Plan, home.Moment.Now);
        Observe(home, plan);

        var pvKw = panels.Sum(pv => pv.PowerKw);
        var hardImport = Ceiling.Hard(FlowDirection.Import, settings.FuseKw, home, otherKw);
        var import = hardImport.Plus(-pvKw);
        var envelope = ImportEnvelope(plan, pvKw);
        var isBlind = home.GridKw is null && double.IsFinite(hardImport.Kw);
        ProposeBatteryPower(home, pvKw);

        var dischargeKw = -batteries.Sum(battery => Math.Min(0, battery.ProposedKw));
        var (grantedKw, meanKw) = GrantLoads(import.Plus(dischargeKw), Widen(envelope, dischargeKw), isBlind);

        var importRoom = import.Plus(-grantedKw).Lowest(new Ceiling(envelope.NowKw - meanKw, Reason.Envelope));
        SettleBatteriesAndPv(importRoom, ExportRoom(home, plan), pvKw);
        return [.. Devices.Select(device => device.Decision)];
    }

    private void Observe(HomeSnapshot home, PlanPosition? plan)
    {
        var elapsed = home.Moment.Uptime - (lastUptime ?? home.Moment.Uptime);
        lastUptime = home.Moment.Uptime;
        foreach (var (device, reading) in Devices.Zip(home.Devices))
        {
            device.Observe(reading, home.Moment, elapsed, plan);
        }

        // While the meter is silent, the recent mean is the best guess at the other load.
        otherKw = home.GridKw - Devices.Sum(device => device.PowerKw) ?? recentOtherKw.Value;
        recentOtherKw.Add(otherKw, elapsed);
    }

    private EnvelopeRoom ImportEnvelope(PlanPosition? plan, double pvKw)
    {
        var limitKw = (plan?.Interval.ImportLimitKw ?? double.PositiveInfinity) - pvKw;
        return new EnvelopeRoom(limitKw - otherKw, limitKw - Math.Min(otherKw, recentOtherKw.Value), plan?.IsFirm ?? false);
    }

    private static EnvelopeRoom Widen(EnvelopeRoom room, double kw) =>
        room with { NowKw = room.NowKw + kw, SustainedKw = room.SustainedKw + kw };

    /// <summary>
    /// What PV and batteries together may feed in. Loads count by what they draw, not by what they were granted.
    /// </summary>
    private Ceiling ExportRoom(HomeSnapshot home, PlanPosition? plan)
    {
        var envelopeKw = plan is { IsFirm: true, Interval.ExportLimitKw: { } limitKw } ? limitKw : double.PositiveInfinity;
        return Ceiling.Hard(FlowDirection.Export, settings.FuseKw, home, -otherKw)
            .Lowest(new Ceiling(envelopeKw + otherKw, Reason.Envelope))
            .Plus(loads.Sum(load => load.PowerKw));
    }

    private void ProposeBatteryPower(HomeSnapshot home, double pvKw)
    {
        var carsKw = loads.OfType<CarController>().Sum(car => car.PowerKw);
        var houseKw = otherKw + pvKw + loads.Sum(load => load.PowerKw) - carsKw;
        foreach (var battery in batteries)
        {
            battery.Propose(home.GridKw is null ? null : houseKw, carsKw);
            houseKw += battery.ProposedKw;
        }
    }

    private (double GrantedKw, double MeanKw) GrantLoads(Ceiling hard, EnvelopeRoom envelope, bool isBlind)
    {
        var demands = loads.Select(load => load.Want()).Select(demand => isBlind ? AtLowestPower(demand) : demand).ToArray();
        var grants = PowerAllocator.Share(demands, hard, envelope);
        var meanKw = 0.0;
        for (var index = 0; index < loads.Length; index++)
        {
            loads[index].Apply(demands[index], grants[index]);
            meanKw += grants[index].Kw * demands[index].Duty;
        }

        return (grants.Sum(grant => grant.Kw), meanKw);
    }

    private static Demand AtLowestPower(Demand demand) =>
        demand.MaxKw > demand.MinKw ? demand with { MaxKw = demand.MinKw, Reason = Reason.MeterSilent } : demand;

    // Batteries take up what would leave the limits; PV is curtailed only by what they cannot absorb.
    private void SettleBatteriesAndPv(Ceiling importRoom, Ceiling exportRoom, double pvKw)
    {
        foreach (var battery in batteries)
        {
            var othersKw = batteries.Where(other => other != battery).Sum(other => other.ProposedKw);
            battery.Settle(importRoom.Plus(-othersKw), exportRoom.Plus(pvKw + othersKw));
        }

        var pvRoom = exportRoom.Plus(batteries.Sum(battery => battery.ProposedKw + battery.ProbeKw));
        pvRoom = pvRoom.Plus(panels.Where(pv => !pv.IsCurtailable).Sum(pv => pv.PowerKw));
        var curtailablePeakKw = panels.Where(pv => pv.IsCurtailable).Sum(pv => pv.PeakKw);
        foreach (var pv in panels.Where(pv => pv.IsCurtailable))
        {
            pv.Settle(pvRoom with { Kw = pvRoom.Kw * pv.PeakKw / curtailablePeakKw });
        }
    }
}
