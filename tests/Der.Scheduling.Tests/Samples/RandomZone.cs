using Der.Grid.Linear;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Tests.Samples;

/// <summary>
/// A small scenario drawn from a seed. It uses every field, often at the edge of its range, on a grid that may be ample, tight
/// or hopelessly overloaded.
/// </summary>
internal sealed class RandomZone
{
    private static readonly double[] Lengths = [0.05, 0.25, 0.25, 0.5, 1, 1, 2];

    private readonly Random random;
    private readonly double[] hours;
    private readonly int phases;
    private readonly int buses;
    private readonly double kwPerDevice;
    private readonly int deviceCount;

    private RandomZone(int seed, int mostDevices)
    {
        random = new Random(seed);
        hours = [.. Enumerable.Range(0, random.Next(1, 13)).Select(_ => Lengths[random.Next(Lengths.Length)])];
        phases = random.Chance(0.4) ? 3 : 1;
        buses = random.Next(2, 6);
        deviceCount = random.Next(1, mostDevices + 1);
        kwPerDevice = random.Between(0.3, 3);
    }

    private double SupplyKw => kwPerDevice * deviceCount / phases;

    public static Scenario Draw(int seed, int mostDevices = 12) => new RandomZone(seed, mostDevices).Draw();

    private Scenario Draw()
    {
        var network = new LinearNetwork(0.94, 1.06, Nodes());
        var homeCount = random.Chance(0.6) ? random.Next(1, 5) : 0;
        var homeBuses = Enumerable.Range(0, homeCount).Select(_ => random.Next(1, buses)).ToArray();
        return new Scenario
        {
            IntervalHours = hours,
            Network = network,
            PvFactor = Varying(0, 1),
            Homes = [.. Enumerable.Range(0, homeCount).Select(DrawHome)],
            Devices = [.. Enumerable.Range(0, deviceCount).Select(number => DrawDevice($"d{number}", homeBuses))],
        };
    }

    private List<LinearNode> Nodes()
    {
        var nodes = new List<LinearNode>();
        for (var bus = 0; bus < buses; bus++)
        {
            int? parent = bus == 0 ? null : random.Next(bus);
            var isHeld = bus == 0 || random.Chance(0.05);
            var drop = Sometimes(0.9, 0.01, 0.06) / SupplyKw;
            var first = nodes.Count;
            nodes.AddRange(Enumerable.Range(0, phases).Select(phase => new LinearNode
            {
                Id = $"{bus}.{phase}",
                Parent = (parent * phases) + phase,
                VoltagePu = isHeld ? 1.02 : null,
                DropPuPerKw = drop,
                Coupling = [.. Enumerable.Range(1, phases - 1)
                    .Select(next => new PhaseCoupling(first + ((phase + next) % phases), random.Between(-0.4, 0.1) * drop))],
                BaseLoadKw = bus > 0 ? Varying(0, SupplyKw / buses) : 0,
                VoltageOffsetPu = random.Chance(0.2) ? Varying(-0.01, 0.01) : 0,
                ImportLimitKw = Limit(SupplyKw),
                ExportLimitKw = Limit(SupplyKw / 2),
            }));
        }

        return nodes;
    }

    private Home DrawHome(int number) => new()
    {
        Id = $"h{number}",
        BaseLoadKw = Varying(0, 2),
        ImportLimitKw = Limit(8),
        ExportLimitKw = Limit(2),
        PricePerKwh = random.Chance(0.3) ? Varying(-2, 10) : 0,
        PastShortfallKwh = Sometimes(0.3, 0, 10),
    };

    private Device DrawDevice(string id, int[] homeBuses)
    {
        int? home = homeBuses.Length > 0 && random.Chance(0.9) ? random.Next(homeBuses.Length) : null;
        var first = (home is { } index ? homeBuses[index] : random.Next(buses)) * phases;
        int[] nodes = random.Chance(0.25) ? [.. Enumerable.Range(first, phases)] : [first + random.Next(phases)];
        Device device = random.Chance(0.12)
            ? new Pv { Id = id, Nodes = nodes, PeakKw = Sometimes(0.95, 1, 8), Curtailable = random.Chance(0.8) }
            : WithHabits(DrawConsumer(id, nodes));
        return random.Chance(0.3)
            ? device with
            {
                Home = home,
                PreferredKw = Varying(device is Battery ? -3 : 0, 3),
                DepartureCostPerKwh = random.Between(0, 30),
            }
            : device with { Home = home };
    }

    private Consumer DrawConsumer(string id, int[] nodes)
    {
        var (kw, capacityKwh) = (random.Between(1, 7), random.Between(1, 12));
        var neededKwh = random.Chance(0.1) ? capacityKwh : Sometimes(0.9, 0, capacityKwh);
        var dueHours = Sometimes(0.93, 0, 1.3 * hours.Sum());
        return random.Next(5) switch
        {
            0 => new Appliance
            {
                Id = id,
                Nodes = nodes,
                MaxKw = kw / 2,
                NeededKwh = neededKwh / 3,
                DeadlineHours = dueHours,
                Running = random.Chance(0.1),
                Profile = random.Chance(0.2) ? [new(0.3, kw), new(0.5, 0.1), new(0.2, kw / 2)] : [],
            },
            1 => new Car
            {
                Id = id,
                Nodes = nodes,
                MaxKw = kw,
                NeededKwh = neededKwh,
                CapacityKwh = capacityKwh,
                DeadlineHours = dueHours,
                MinKw = Sometimes(0.7, 0.5, kw),
                FastKw = random.Chance(0.3) ? 2 * kw : null,
            },
            2 => new WaterHeater
            {
                Id = id,
                Nodes = nodes,
                MaxKw = kw,
                NeededKwh = neededKwh,
                CapacityKwh = capacityKwh,
                DeadlineHours = dueHours,
                LossKw = Sometimes(0.9, 0, 0.5),
                HygieneKwh = Sometimes(0.2, 0, 2),
            },
            3 => new Thermostat
            {
                Id = id,
                Nodes = nodes,
                MaxKw = kw,
                NeededKwh = neededKwh * random.Between(-0.05, 0.5),
                CapacityKwh = capacityKwh / 3,
                LossKw = random.Chance(0.5) ? Varying(0, kw) : Sometimes(0.9, 0, 1.1 * kw),
                FloorKwh = random.Chance(0.5) ? capacityKwh * random.Between(0.34, 1) : null,
            },
            _ => new Battery
            {
                Id = id,
                Nodes = nodes,
                MaxKw = kw,
                NeededKwh = neededKwh,
                CapacityKwh = capacityKwh,
                DischargeKw = Sometimes(0.9, 1, 5),
                ChargeEfficiency = 1 - Sometimes(0.5, 0, 0.15),
                DischargeEfficiency = 1 - Sometimes(0.5, 0, 0.15),
                ReserveKwh = Sometimes(0.3, 0, capacityKwh / 3),
                HeadroomKwh = Sometimes(0.3, 0, capacityKwh / 3),
                EndNeededKwh = random.Chance(0.3) ? random.Between(0, capacityKwh) : null,
            },
        };
    }

    private Consumer WithHabits(Consumer consumer)
    {
        var staysOn = random.Chance(0.5);
        var stayHours = Sometimes(0.2, 0, 1);
        consumer = consumer with
        {
            Override = random.Chance(0.04),
            StayOnHours = staysOn ? stayHours : 0,
            StayOffHours = staysOn ? 0 : stayHours,
        };
        return consumer is Job job
            ? job with
            {
                WaitedHours = Sometimes(0.4, 0, 8),
                AvailableHours = Sometimes(0.15, 0, 3),
                MarginHours = Sometimes(0.2, 0, 1),
            }
            : consumer;
    }

    /// <summary>A number in a range with some probability, and otherwise zero.</summary>
    private double Sometimes(double probability, double low, double high) =>
        random.Chance(probability) ? random.Between(low, high) : 0;

    private Series Varying(double low, double high) => Array.ConvertAll(hours, _ => random.Between(low, high));

    private Series Limit(double usualKw) => random.Next(10) switch
    {
        < 6 => Series.Unlimited,
        < 8 => Sometimes(0.95, 0.6 * usualKw, 1.5 * usualKw),
        _ => Varying(0.4 * usualKw, 2 * usualKw),
    };
}
