using Der.Grid.Linear;
using Der.Scheduling.Plans;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Tests.Samples;

/// <summary>
/// A three-phase street of electrified homes in winter, as a control room sees it: coupled phases, preferred powers, floors and
/// minimum on times. It carries each plan out for one interval and then gives the next snapshot.
/// </summary>
internal sealed class LiveZone
{
    private const int Phases = 3;

    private readonly Random random;
    private readonly List<LinearNode> nodes = [];
    private readonly List<(int Node, double PeakKw)> homes = [];
    private readonly Dictionary<string, Device> devices = [];
    private double clockHour = 15;

    /// <param name="weakness">
    /// Scales the cables' impedance. At 1 the limits bind all night, and at 2 the heating falls short.
    /// </param>
    public LiveZone(int seed, int homeCount = 55, double weakness = 1)
    {
        random = new Random(seed);
        AddBus(null, 0, Series.Unlimited);
        AddBus(0, 8e-5 * 55 / homeCount, 5.0 * homeCount);
        for (var bus = 2; bus < (2 * homeCount) + 2; bus++)
        {
            var parent = bus == 2 || random.Chance(0.7) ? bus - 1 : random.Next(2, bus);
            AddBus(parent, random.Between(0.5, 1.5) * weakness * 0.3 / homeCount / homeCount, 1.7 * homeCount);
            if (bus % 2 == 1)
            {
                homes.Add(((bus * Phases) + random.Next(Phases), random.Between(0.8, 2)));
                AddDevices(homes.Count - 1);
            }
        }
    }

    public Scenario Snapshot()
    {
        double[] hours = [.. Enumerable.Repeat(0.25, 16), .. Enumerable.Repeat(0.5, 8), .. Enumerable.Repeat(1.0, 16)];
        var demand = Draws.Means(hours, clockHour, Draws.Demand);
        var sun = Draws.Means(hours, clockHour, Draws.Sun);
        var loaded = nodes.ToArray();
        var meters = new List<Home>();
        foreach (var (node, peakKw) in homes)
        {
            var baseLoadKw = Array.ConvertAll(demand, share => share * peakKw * random.Between(0.95, 1.05));
            loaded[node] = loaded[node] with { BaseLoadKw = baseLoadKw, MinVoltagePu = null, MaxVoltagePu = null };
            meters.Add(new Home { Id = $"home{meters.Count}", BaseLoadKw = baseLoadKw, ImportLimitKw = 14 });
        }

        return new Scenario
        {
            IntervalHours = hours,
            Network = new LinearNetwork(0.94, 1.10, loaded),
            Homes = meters,
            PvFactor = sun,
            Devices = [.. devices.Values.OrderBy(device => device.Id).Select(device => WithHabit(device, hours, meters))],
        };
    }

    /// <summary>Returns the hours that have passed.</summary>
    public double Follow(Plan plan)
    {
        var hours = plan.IntervalHours[0];
        clockHour += hours;
        foreach (var planned in plan.Devices)
        {
            var next = After(devices[planned.Id], planned.PowerKw[0], hours);
            if (next is Job job)
            {
                next = job with { DeadlineHours = job.DeadlineHours - hours, WaitedHours = job.WaitedHours + hours };
                next = ((Job)next) with { LatestStartHours = job.LatestStartHours - hours, DepartureCostPerKwh = 0.5 };
                next = next with { PreferredKw = planned.PowerKw.Select((_, t) => Shifted(plan, planned, t)).ToArray() };
            }

            devices[planned.Id] = next;
            if (next is Job { DeadlineHours: < 0.01 } or Car { NeededKwh: < 0.01 } or Appliance { NeededKwh: < 0.01 })
            {
                devices.Remove(planned.Id);
            }
        }

        Enumerable.Range(0, homes.Count).ToList().ForEach(AddJobs);
        return hours;
    }

    private static double Shifted(Plan plan, DevicePlan planned, int interval)
    {
        var starts = Draws.Starts(plan.IntervalHours);
        var middle = starts[interval] + (plan.IntervalHours[interval] / 2) + plan.IntervalHours[0];
        return planned.PowerKw[Array.FindLastIndex(starts, start => start <= middle)];
    }

    private Device After(Device device, double kw, double hours) => device switch
    {
        Appliance run => run with { NeededKwh = run.NeededKwh - (kw * hours), Running = kw > 0 },
        Car car => car with { NeededKwh = car.NeededKwh - (kw * hours) },
        WaterHeater tank => tank with { NeededKwh = Math.Max(0, tank.NeededKwh + ((tank.LossKw - kw) * hours)) },
        Thermostat room => room with
        {
            NeededKwh = Math.Max(0, room.NeededKwh + (((room.LossKw[0] * random.Between(0.9, 1.1)) - kw) * hours)),
            StayOnHours = kw > 0 && random.Chance(0.2) ? 0.1 : 0,
            StayOffHours = kw == 0 && random.Chance(0.2) ? 0.1 : 0,
        },
        Battery battery => battery with { NeededKwh = battery.NeededKwh - (kw * hours * (kw > 0 ? 0.95 : 1 / 0.95)) },
        _ => device,
    };

    private void AddBus(int? parent, double dropPuPerKw, Series limitKw)
    {
        var first = nodes.Count;
        for (var phase = 0; phase < Phases; phase++)
        {
            nodes.Add(new LinearNode
            {
                Id = $"bus{first / Phases}.{phase + 1}",
                Parent = (parent * Phases) + phase,
                VoltagePu = parent is null ? 1.05 : null,
                DropPuPerKw = dropPuPerKw,
                Coupling =
                [
                    new(first + ((phase + 1) % Phases), -0.25 * dropPuPerKw),
                    new(first + ((phase + 2) % Phases), -0.15 * dropPuPerKw),
                ],
                ImportLimitKw = limitKw,
                ExportLimitKw = limitKw,
                MinVoltagePu = double.NegativeInfinity,
                MaxVoltagePu = double.PositiveInfinity,
            });
        }
    }

    private void AddDevices(int home)
    {
        int[] at = [homes[home].Node];
        Add(new Thermostat
        {
            Id = $"room{home}",
            Nodes = at,
            Home = home,
            MaxKw = 2.5,
            NeededKwh = random.Between(0, 1.5),
            CapacityKwh = 1.5,
            FloorKwh = 4,
            LossKw = random.Around(1.05),
            DepartureCostPerKwh = 5,
        });
        if (home % 3 == 0)
        {
            Add(new Pv { Id = $"pv{home}", Nodes = at, Home = home, PeakKw = 4 });
        }

        if (home % 5 == 0)
        {
            Add(new Battery
            {
                Id = $"battery{home}",
                Nodes = at,
                Home = home,
                MaxKw = 3,
                DischargeKw = 3,
                NeededKwh = random.Between(2, 8),
                CapacityKwh = 10,
                ReserveKwh = 1,
                ChargeEfficiency = 0.95,
                DischargeEfficiency = 0.95,
                EndNeededKwh = 9,
                DepartureCostPerKwh = 200,
            });
        }
    }

    /// <summary>Cars, dishes and tanks are registered through the evening, and are due in the early morning.</summary>
    private void AddJobs(int home)
    {
        int[] at = [homes[home].Node];
        var hoursToMorning = 30.5 - (clockHour % 24) + random.Between(-0.5, 0.5);
        var evening = clockHour % 24 is > 16 and < 22;
        if (evening && random.Chance(0.15))
        {
            var kwh = random.Between(5, 20);
            Add(new Car
            {
                Id = $"car{home}",
                Nodes = at,
                Home = home,
                MaxKw = 7.4,
                MinKw = 1.4,
                NeededKwh = kwh,
                CapacityKwh = 60,
                DeadlineHours = hoursToMorning,
                LatestStartHours = hoursToMorning - (kwh / 7.4),
                MarginHours = 0.5,
            });
        }

        if (evening && random.Chance(0.15))
        {
            Add(new Appliance
            {
                Id = $"dishes{home}",
                Nodes = at,
                Home = home,
                MaxKw = 0.8,
                NeededKwh = 1.2,
                DeadlineHours = hoursToMorning,
                LatestStartHours = hoursToMorning - 1.5,
            });
        }

        Add(new WaterHeater
        {
            Id = $"tank{home}",
            Nodes = at,
            Home = home,
            MaxKw = 3,
            NeededKwh = random.Between(2, 6),
            CapacityKwh = 9,
            LossKw = 0.08,
            DeadlineHours = hoursToMorning > 23 ? random.Between(6, 10) : hoursToMorning,
        });
    }

    private void Add(Device device) => devices.TryAdd(device.Id, device);

    /// <summary>A thermostat prefers its own cycle, and a battery prefers to cover its home's demand.</summary>
    private static Device WithHabit(Device device, double[] hours, List<Home> meters)
    {
        if (device is not (Thermostat or Battery))
        {
            return device;
        }

        var kw = new double[hours.Length];
        var needed = ((Consumer)device).NeededKwh;
        var heating = device is Thermostat { StayOnHours: > 0 };
        for (var t = 0; t < hours.Length; t++)
        {
            if (device is Thermostat room)
            {
                needed += room.LossKw[0] * hours[t];
                heating = (heating || needed > room.CapacityKwh) && needed > 0;
                kw[t] = heating ? Math.Min(room.MaxKw, needed / hours[t]) : 0;
                needed -= kw[t] * hours[t];
                heating &= needed > 1e-9;
            }
            else
            {
                kw[t] = -Math.Clamp((9 - needed) * 0.95 / hours[t], 0, meters[device.Home!.Value].BaseLoadKw[t]);
                needed -= kw[t] * hours[t] / 0.95;
            }
        }

        return device with { PreferredKw = kw };
    }
}
