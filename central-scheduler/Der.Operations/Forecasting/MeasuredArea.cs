using System.Collections;
using Der.Grid.Flow;
using Der.Operations.Planning;
using Der.Operations.Register;
using Der.Protocol;

namespace Der.Operations.Forecasting;

/// <summary>
/// The customers behind one measuring point. What it measures, less what the agents meter, is the load of those with no
/// agent. That is forecast per phase, and shared among them by their size in the feeder model.
/// </summary>
internal sealed class MeasuredArea
{
    private const int Phases = 3;

    // Periods older than this are of no use to a forecast, and only a measuring point that never reports leaves any.
    private const int MostOpenPeriods = 30 * 288;
    private static readonly TimeSpan Persistence = TimeSpan.FromMinutes(90);

    private readonly IReadOnlyList<Customer> customers;
    private readonly Dictionary<Customer, int> positions;
    private readonly Almanac almanac;
    private readonly LoadForecast[] forecasts;
    private readonly SortedDictionary<DateTimeOffset, OpenPeriod> open = [];
    private DateTimeOffset settledUntil = DateTimeOffset.MinValue;

    public MeasuredArea(IReadOnlyList<Customer> customers, Almanac almanac)
    {
        (this.customers, this.almanac) = (customers, almanac);
        positions = customers.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        forecasts = [.. Enumerable.Range(0, Phases).Select(phase => new LoadForecast(when => ModelKw(phase, when), Persistence))];
    }

    public bool HasHistory => forecasts[0].HasHistory;

    private IEnumerable<Customer> Unmetered => customers.Where(customer => customer.Home is not { HasReported: true });

    public void Add(FeederMeasurement measurement)
    {
        if (PeriodAt(Reading.PeriodOf(measurement.At)) is not { } period)
        {
            return;
        }

        period.Measurements++;
        period.HasPhases &= measurement.PowerKw.Count == Phases;
        for (var phase = 0; phase < measurement.PowerKw.Count; phase++)
        {
            period.SumKw[phase] += measurement.PowerKw[phase];
        }
    }

    public void Add(Customer customer, Reading reading)
    {
        if (PeriodAt(reading.Start) is { } period)
        {
            period.IsMetered[positions[customer]] = true;
            customer.AddByPhase((reading.ImportKwh - reading.ExportKwh) / Reading.Period.TotalHours, period.MeteredKw);
        }
    }

    /// <summary>Learns from the periods that have ended. Their readings have arrived by the time a plan is made.</summary>
    public void Settle(DateTimeOffset now)
    {
        settledUntil = Reading.PeriodOf(now);
        foreach (var (start, period) in open.TakeWhile(pair => pair.Key < settledUntil).ToArray())
        {
            open.Remove(start);
            if (period.Measurements > 0)
            {
                Learn(start, period);
            }
        }
    }

    public void AddForecastTo(ConnectionPowers load, Timeline timeline)
    {
        var sizes = UnmeteredSizes();
        var perUnitKw = forecasts
            .Select((forecast, phase) => timeline.Means(when => forecast.PredictKw(when) / sizes[phase]))
            .ToArray();
        foreach (var customer in Unmetered)
        {
            foreach (var (connection, phase) in customer.Connections.Zip(customer.PhaseIndices))
            {
                var size = customer.Size / customer.Connections.Count;
                for (var interval = 0; interval < timeline.Count; interval++)
                {
                    customer.AddTo(load, interval, connection, perUnitKw[phase][interval] * size);
                }
            }
        }
    }

    private void Learn(DateTimeOffset start, OpenPeriod period)
    {
        var when = almanac.During(start);
        foreach (var customer in customers.Where((_, position) => !period.IsMetered[position]))
        {
            // A home with an agent is forecast by itself even while it is silent, so it must not be counted here too.
            if (customer.Home is { HasReported: true } home)
            {
                customer.AddByPhase(home.Net.PredictKw(when), period.MeteredKw);
            }
        }

        var measuredKw = period.SumKw.Select(sumKw => sumKw / period.Measurements);
        var restKw = measuredKw.Zip(period.MeteredKw, (allKw, meteredKw) => allKw - meteredKw).ToArray();
        var sizes = UnmeteredSizes();
        for (var phase = 0; phase < Phases && sizes.Sum() > 0; phase++)
        {
            forecasts[phase].Add(when, period.HasPhases ? restKw[phase] : restKw.Sum() * sizes[phase] / sizes.Sum());
        }
    }

    private double ModelKw(int phase, Conditions when) =>
        Unmetered.Sum(customer => customer.ModelKw(when) * customer.ShareOn(phase));

    private double[] UnmeteredSizes()
    {
        var sizes = new double[Phases];
        foreach (var customer in Unmetered)
        {
            customer.AddByPhase(customer.Size, sizes);
        }

        return sizes;
    }

    private OpenPeriod? PeriodAt(DateTimeOffset start)
    {
        if (start < settledUntil)
        {
            return null;
        }

        if (!open.TryGetValue(start, out var period))
        {
            open[start] = period = new OpenPeriod(customers.Count);
            if (open.Count > MostOpenPeriods)
            {
                open.Remove(open.Keys.First());
            }
        }

        return period;
    }

    private sealed class OpenPeriod(int customerCount)
    {
        public double[] SumKw { get; } = new double[Phases];

        public int Measurements { get; set; }

        public bool HasPhases { get; set; } = true;

        public double[] MeteredKw { get; } = new double[Phases];

        /// <summary>Whether each customer's reading is in <see cref="MeteredKw"/>.</summary>
        public BitArray IsMetered { get; } = new(customerCount);
    }
}
