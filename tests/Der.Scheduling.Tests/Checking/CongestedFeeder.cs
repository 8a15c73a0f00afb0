using Der.Grid.Flow;
using Der.Grid.Model;
using Der.Scheduling.Checking;
using Der.Scheduling.Scenarios;
using Der.Scheduling.Tests.Samples;

namespace Der.Scheduling.Tests.Checking;

/// <summary>
/// A winter's noon on any feeder, with devices of all six types spread evenly over its loads. Their sizes are drawn around the
/// means of table 6.6 in Zhang's thesis (University of Auckland, 2016).
/// </summary>
internal sealed record CongestedFeeder(int Seed, int DevicesPerLoad, IReadOnlyList<double> IntervalHours)
{
    private const double StartHour = 12;

    /// <summary>A load larger than this stands for many customers, and so does each of its devices.</summary>
    private const double LargestSingleLoadKw = 30;

    /// <summary>The evening peak of a load without a shape of its own, as a share of its power in the model.</summary>
    public double PeakShare { get; init; } = 1;

    public double PvPeakKw { get; init; } = 3;

    public FeederScenario On(Feeder feeder)
    {
        var random = new Random(Seed);
        var meanKw = feeder.Loads.Average(load => load.Kw);
        var devices = Enumerable.Range(0, DevicesPerLoad * feeder.Loads.Count).Select(number =>
        {
            var load = feeder.Loads[number / DevicesPerLoad];
            var size = meanKw > LargestSingleLoadKw ? Math.Max(1, load.Kw / DevicesPerLoad) : 1;
            return MakeDevice(random, number, load.Connections, size);
        });
        return new FeederScenario
        {
            IntervalHours = IntervalHours,
            BaseLoad = BaseLoad(feeder),
            Devices = [.. devices],
            PvFactor = Draws.Means(IntervalHours, StartHour, Draws.Sun),
        };
    }

    /// <summary>Cars, heating and batteries use all of the load's phases, and the rest one of them.</summary>
    private Device MakeDevice(Random random, int number, IReadOnlyList<int> phases, double size)
    {
        var id = $"d{number}";
        int[] onePhase = [phases[random.Next(phases.Count)]];
        var (kw, kwh, hours) = (size * random.Around(1), size * random.Around(1), random.Around(1));
        return (number % 6) switch
        {
            0 => new Appliance { Id = id, Nodes = onePhase, MaxKw = 1.6 * kw, NeededKwh = 3.2 * kwh, DeadlineHours = 12 * hours },
            1 => new Car
            {
                Id = id,
                Nodes = phases,
                MaxKw = 5.3 * kw,
                FastKw = 16 * size,
                MinKw = 1.4 * size,
                NeededKwh = 10.6 * kwh,
                CapacityKwh = 21.2 * size,
                DeadlineHours = 8 * hours,
            },
            2 => new WaterHeater
            {
                Id = id,
                Nodes = onePhase,
                MaxKw = 3.2 * kw,
                NeededKwh = 1.6 * kwh,
                CapacityKwh = 3.2 * size,
                LossKw = 0.064 * size,
                DeadlineHours = 4 * hours,
            },
            3 => new Thermostat
            {
                Id = id,
                Nodes = phases,
                MaxKw = 2.5 * kw,
                NeededKwh = 0.625 * kwh,
                CapacityKwh = 1.25 * size,
                LossKw = 0.625 * kw,
            },
            4 => new Battery
            {
                Id = id,
                Nodes = phases,
                MaxKw = 3 * kw,
                DischargeKw = 3 * kw,
                NeededKwh = 4.5 * kwh,
                CapacityKwh = 9 * size,
            },
            _ => new Pv { Id = id, Nodes = onePhase, PeakKw = PvPeakKw * kw },
        };
    }

    private ConnectionPowers BaseLoad(Feeder feeder)
    {
        var powers = new ConnectionPowers(IntervalHours.Count, feeder.Connections.Count);
        var demand = Draws.Means(IntervalHours, StartHour, Draws.Demand);
        foreach (var load in feeder.Loads)
        {
            var kw = MeansOf(load, at => load.PowerAt(at).Kw);
            var kvar = MeansOf(load, at => load.PowerAt(at).Kvar);
            for (var interval = 0; interval < powers.Steps; interval++)
            {
                foreach (var connection in load.Connections)
                {
                    powers.Kw(interval)[connection] = kw[interval] / load.Connections.Count;
                    powers.Kvar(interval)[connection] = kvar[interval] / load.Connections.Count;
                }
            }
        }

        return powers;

        double[] MeansOf(Load load, Func<TimeSpan, double> power) => load.HasShape
            ? Draws.Means(IntervalHours, StartHour, hour => power(TimeSpan.FromHours(hour)))
            : Array.ConvertAll(demand, share => share * PeakShare * power(TimeSpan.Zero));
    }
}
