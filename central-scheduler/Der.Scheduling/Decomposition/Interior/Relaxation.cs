using Der.Scheduling.Decomposition.Elimination;
using Der.Scheduling.Decomposition.Network;
using Der.Scheduling.Decomposition.Responses;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Interior;

/// <summary>
/// Solves the problem without its either-or rules, by a primal-dual interior-point method with Mehrotra's corrector.
/// Each Newton step decomposes: devices answer to prices on their own, and the limits find the prices in one sweep of the grid.
/// </summary>
internal sealed class Relaxation
{
    private const int MostIterations = 80;
    private const double ToleratedErrorKwh = 1e-2;
    private const double Stragglers = 0.02;
    private const double SigmaMin = 0.1;
    private const double SigmaMax = 0.5;
    private const double TrustMin = 0;

    private readonly Zone zone;
    private readonly Exchange exchange;
    private readonly Block[] blocks;
    private readonly WorkingLimits limits;
    private readonly LimitSystem system = new();
    private readonly TreeFactor factor;
    private readonly double[][] guessKw;
    private readonly double[] cells;
    private readonly Strides[] deviceStrides;
    private readonly List<Strides> limitStrides = [];
    private double[] readings;
    private double[] earlier;
    private StepLengths? lengths;
    private Progress progress;

    /// <param name="guessKw">A plan that shows which limits may matter. Fixed devices keep their powers from it.</param>
    public Relaxation(Zone zone, double[][] guessKw, Func<int, bool> isFixed, Choices? choices)
    {
        this.zone = zone;
        this.guessKw = guessKw;
        exchange = new Exchange(zone.Sites.Count * zone.Intervals);
        limits = new WorkingLimits(zone);
        factor = new TreeFactor(zone);
        readings = zone.Problem.Gauges.Read(zone.Devices, guessKw);
        earlier = new double[readings.Length];
        cells = new double[readings.Length];
        deviceStrides = new Strides[zone.Devices.Length];
        var ranges = Block.Partition(zone);
        var target = zone.Weights.Value * 1;
        blocks = new Block[ranges.Count];
        zone.Workers.For(blocks.Length, b => blocks[b] = new Block(zone, ranges[b], exchange, isFixed, guessKw, choices, target));
        Predict();
    }

    public int Iterations { get; private set; }

    public PricedLimit[] Prices() => limits.Prices();

    /// <summary>Iterates until the cost is within a gap of the least, or it is told to stop.</summary>
    public void Converge(double gap, Func<bool> mustStop)
    {
        while (Iterations < MostIterations && !mustStop() && (progress.Gap + progress.Imbalance > gap || progress.ErrorKwh > ToleratedErrorKwh))
        {
            Iterate();
            Iterations++;
        }
    }

    public double[][] Powers()
    {
        var powersKw = Array.ConvertAll(guessKw, powers => (double[])powers.Clone());
        zone.Workers.For(blocks.Length, b => blocks[b].WritePowers(powersKw));
        return powersKw;
    }

    private void Iterate()
    {
        limits.Describe(system);
        zone.Workers.For(blocks.Length, b => blocks[b].WriteResponses(system));
        factor.Factorise(system);
        SolveForPrices();

        var pace = lengths is { } last ? Math.Min(last.Primal, last.Dual) : 0.3;
        var target = progress.MeanGap * Math.Clamp((1 - pace) * (1 - pace), SigmaMin, SigmaMax);
        var trust = Math.Max(TrustMin, pace);
        limits.Correct(target, trust);
        zone.Workers.For(blocks.Length, b => blocks[b].Correct(target, trust));
        SolveForPrices();

        zone.Workers.For(blocks.Length, b => blocks[b].Finish(deviceStrides));
        limitStrides.Clear();
        limits.WriteStrides(limitStrides);
        lengths = new StepLengths(LengthFor(strides => strides.Primal), LengthFor(strides => strides.Dual));
        limits.Advance(lengths.Value, cells);
        zone.Sites.Gather(cells, exchange.Prices);
        Predict();
    }

    private void Predict()
    {
        var parts = new Progress[blocks.Length];
        zone.Workers.For(blocks.Length, b => parts[b] = blocks[b].AdvanceAndPredict(lengths));
        var devices = parts.Aggregate(default(Progress), (sum, part) => sum + part);
        (readings, earlier) = (earlier, readings);
        zone.Sites.Spread(exchange.Loads, readings);
        readings.AsSpan().AddScaled(1, zone.Problem.Gauges.Idle);
        limits.Admit(readings, earlier, devices.Pairs > 0 ? devices.MeanGap : 1e-9, bothWays: lengths is null);
        progress = devices + limits.Measure(readings);
    }

    private void SolveForPrices()
    {
        zone.Sites.Spread(exchange.LoadSteps, cells);
        limits.Solve(factor, cells);
        zone.Sites.Gather(cells, exchange.PriceSteps);
    }

    /// <summary>
    /// The longest step that all but a few can take. Waiting for the last of many thousands would make every step short,
    /// and the few that stop early catch up in the next.
    /// </summary>
    private double LengthFor(Func<Strides, double> side)
    {
        var stride = Math.Max(Quantile(deviceStrides.Select(side)), Quantile(limitStrides.Select(side)));
        return stride > StepLengths.Boldness ? StepLengths.Boldness / stride : 1;
    }

    private static double Quantile(IEnumerable<double> strides)
    {
        var all = strides.ToArray();
        return all.Length == 0 ? 0 : all.OrderDescending().ElementAt((int)(Stragglers * all.Length));
    }
}
