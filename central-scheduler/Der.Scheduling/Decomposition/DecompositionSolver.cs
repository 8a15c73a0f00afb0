using System.Diagnostics;
using Der.Scheduling.Decomposition.Finishing;
using Der.Scheduling.Decomposition.Interior;
using Der.Scheduling.Decomposition.Network;
using Der.Scheduling.Decomposition.Responses;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition;

/// <summary>Plans a zone by pricing its limits, so that each device can be planned on its own.</summary>
internal sealed class DecompositionSolver
{
    private const double UsualGap = 1e-3;

    private readonly Zone zone;
    private readonly SolveOptions options;
    private readonly CancellationToken cancellationToken;
    private readonly Stopwatch clock = Stopwatch.StartNew();

    private DecompositionSolver(Problem problem, SolveOptions options, CancellationToken cancellationToken)
    {
        zone = new Zone(problem, new Workers(options.Threads));
        this.options = options;
        this.cancellationToken = cancellationToken;
    }

    public static Solution Solve(Problem problem, SolveOptions options, CancellationToken cancellationToken) =>
        new DecompositionSolver(problem, options, cancellationToken).Solve();

    private bool MustStop()
    {
        cancellationToken.ThrowIfCancellationRequested();
        return clock.Elapsed > options.TimeLimit;
    }

    private double AllowedGap(Draft draft) => ((options.RelativeGap ?? UsualGap) * Math.Abs(draft.Score.Objective)) + 1e-3;

    private Solution Solve()
    {
        var free = Draft.Answering(zone, null);
        if (free.Score.Breach == 0)
        {
            return Conclude(free, Certificate.For(zone, free, []));
        }

        var relaxation = new Relaxation(zone, free.PowersKw, d => zone.SwingKw[d] == 0 || zone.Devices[d] is ApplianceModel { Runs.Length: 1 }, null);
        relaxation.Converge(AllowedGap(free) * 0.3, MustStop);
        var prices = relaxation.Prices();
        var sitePrices = zone.Sites.PricesPerKw(prices);
        var powersKw = relaxation.Powers();
        new Rounding(zone, sitePrices).Apply(powersKw);
        var rounded = Draft.Of(zone, powersKw).CopyPowers();
        var best = Mend(powersKw, prices);
        var proof = Certificate.For(zone, best, prices);
        if (proof.Gap > AllowedGap(best) && !MustStop())
        {
            relaxation = new Relaxation(zone, rounded, d => zone.SwingKw[d] == 0 || zone.Devices[d] is ApplianceModel, new Choices(zone, rounded, sitePrices));
            relaxation.Converge(AllowedGap(free) * 0.3, MustStop);
            powersKw = relaxation.Powers();
            new Rounding(zone, sitePrices).Apply(powersKw);
            var second = Mend(powersKw, relaxation.Prices());
            best = second.Cost < best.Cost ? second : best;
            proof = Certificate.For(zone, best, prices);
        }

        return Conclude(best, proof);
    }

    private Draft Mend(double[][] powersKw, PricedLimit[] prices)
    {
        var repair = new Repair(zone, powersKw, prices, MustStop);
        repair.Relieve();
        repair.Polish(_ => true);
        repair.Relieve();
        return Draft.Of(zone, powersKw);
    }

    private Solution Conclude(Draft draft, Certificate proof)
    {
        var marginalValues = new double[zone.Devices.Length];
        zone.ForDevices((responder, d) =>
        {
            if (zone.Devices[d].Timing is not null)
            {
                responder.Choose(d, proof.SitePrices);
                marginalValues[d] = Math.Max(-zone.Weights.Value, responder.MarginalValue());
            }
        });
        var limitPrices = new double[zone.Limits.Lower.Length];
        Array.ForEach(proof.Prices, priced => limitPrices[priced.Limit.Cell] += priced.Limit.Sign * priced.Price);
        return new Solution(SolverKind.Decomposition, draft.PowersKw, draft.Score.Objective + proof.Gap)
        {
            MarginalValues = marginalValues,
            LimitPrices = limitPrices,
        };
    }
}
