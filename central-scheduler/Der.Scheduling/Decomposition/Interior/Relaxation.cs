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
    private const int MostIterations = 70;

    /// <summary>The share of devices, and of limits, that may fall behind a step.</summary>
    private const double Stragglers = 0.005;

    /// <summary>The least and the most of the gap that one step aims to leave.</summary>
    private const double LeastLeft = 0.1;
    private const double MostLeft = 0.5;
    private const double TrustMin = 0;
    private const double Start = 3;
    private const double AdmitFrom = 1;
    private const double Heat = 1;
    private const double Far = 0.1;
    private const double Res = 0;
    private const double ResCap = 2;

    private readonly Zone zone;
    private readonly Exchange exchange;
    private readonly Block[] blocks;
    private readonly WorkingLimits limits;
    private readonly LimitSystem system = new();
    private readonly TreeFactor factor;
    private readonly double[] cells;
    private readonly Strides[] deviceStrides;
    private readonly List<Strides> limitStrides = [];
    private double[][] fixedKw;
    private double[] readings;
    private double[] earlier;
    private StepLengths? lengths;
    private Progress progress;
    private int iterations;
    private int shortSteps;
    private int reheats;
    private const double ShortStep = 0.25;
    private const double JamShare = 0.15;
    private const double JamSteps = 2;
    private const double MostReheats = 5;
    private const double Reheat = 30;
    private const double ReheatImb = 1;
    private const double ReheatFar = 0.3;

    private double stragglers = Stragglers;
    private const double Late = 0.002;

    /// <param name="guess">A plan that shows which limits may matter. Fixed devices keep their powers from it.</param>
    public Relaxation(Zone zone, Draft guess)
    {
        this.zone = zone;
        fixedKw = guess.PowersKw;
        exchange = new Exchange(zone.Sites.Count * zone.Intervals);
        limits = new WorkingLimits(zone);
        factor = new TreeFactor(zone);
        readings = [.. guess.Readings];
        earlier = new double[readings.Length];
        cells = new double[readings.Length];
        deviceStrides = new Strides[zone.Devices.Length];
        var ranges = Block.Partition(zone);
        var isLarge = zone.Devices.Length * zone.Intervals > 100_000;
        var setup = new Setup(zone, new Scope(zone, guess), exchange, Start * zone.Weights.Value, new(isLarge), new(isLarge));
        blocks = new Block[ranges.Count];
        zone.Workers.For(blocks.Length, b => blocks[b] = new Block(setup, ranges[b], fixedKw));
        Predict();
    }

    /// <summary>False once rounding errors have overwhelmed the method. Its powers and prices are then worthless.</summary>
    public bool IsSound => double.IsFinite(progress.Gap + progress.Imbalance);

    /// <summary>The breach that it accepts as unavoidable.</summary>
    public double Breach => limits.Breach;

    public PricedLimit[] Prices() => limits.Prices();

    /// <summary>Iterates until the gap and the imbalance are both small enough, or it is told to stop.</summary>
    public void Converge(double gap, double imbalance, Func<bool> mustStop)
    {
        for (var i = 0; i < MostIterations && IsSound && (progress.Gap > gap || progress.Imbalance > imbalance) && !mustStop(); i++)
        {
            if (shortSteps >= JamSteps && reheats++ < MostReheats)
            {
                Loosen(Math.Max(Reheat * progress.MeanGap, ReheatImb * progress.Imbalance / progress.Pairs), ReheatFar);
            }

            iterations++;
            Iterate();
            shortSteps = Math.Max(lengths!.Value.Primal, lengths.Value.Dual) < ShortStep && progress.Imbalance > JamShare * progress.Gap ? shortSteps + 1 : 0;
        }
    }

    /// <summary>Holds every device to its either-or choices. The method goes on from where it is, and adapts all the rest.</summary>
    public void Commit(Choices choices)
    {
        stragglers = Late;
        fixedKw = choices.PowersKw;
        zone.Workers.For(blocks.Length, b => blocks[b].Commit(choices, progress.MeanGap));
        Loosen(Heat * progress.MeanGap, Far);
    }

    /// <summary>
    /// Estimates the prices that a lighter weight on shortfall would give. While the same limits bind, prices are linear in that
    /// weight, so one Newton step reaches them.
    /// </summary>
    /// <param name="share">A power of two, so that the weights can be restored exactly.</param>
    public PricedLimit[] PricesWithLighterShortfall(double share)
    {
        WeighShortfall(share);
        Factorise();
        SolveForPrices();
        var prices = limits.PricesAfterStep();
        WeighShortfall(1 / share);
        return prices;
    }

    private void WeighShortfall(double factor)
    {
        zone.Workers.For(blocks.Length, b =>
        {
            blocks[b].WeighShortfall(factor);
            blocks[b].AdvanceAndPredict(lengths: null);
        });
    }

    private void Loosen(double target, double farthestKwh)
    {
        (lengths, shortSteps) = (null, 0);
        zone.Workers.For(blocks.Length, b => blocks[b].Loosen(target, farthestKwh));
        limits.Loosen(target, farthestKwh);
        Predict();
    }

    public double[][] Powers()
    {
        var powersKw = Zone.Copy(fixedKw);
        zone.Workers.For(blocks.Length, b => blocks[b].WritePowers(powersKw));
        return powersKw;
    }

    private void Factorise()
    {
        limits.Describe(system);
        zone.Workers.For(blocks.Length, b => blocks[b].WriteResponses(system));
        factor.Factorise(system);
    }

    private void Iterate()
    {
        Factorise();
        SolveForPrices();

        // The last step's length tells how much this one can hope for, which saves a pass over the devices to find out.
        var pace = lengths is { } last ? Math.Min(last.Primal, last.Dual) : 0.3;
        var target = progress.MeanGap * Math.Clamp((1 - pace) * (1 - pace), LeastLeft, MostLeft);
        target = Math.Max(target, Math.Min(progress.MeanGap * ResCap, Res * progress.Imbalance / progress.Pairs));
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
        if (iterations >= AdmitFrom)
        {
            limits.Admit(readings, earlier, devices.Pairs > 0 ? devices.MeanGap : 1e-9, bothWays: iterations == AdmitFrom);
        }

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

    private double Quantile(IEnumerable<double> strides)
    {
        var all = strides.ToArray();
        return all.Length == 0 ? 0 : all.OrderDescending().ElementAt((int)(stragglers * all.Length));
    }
}
