using Der.Scheduling.Decomposition.Finishing;
using Der.Scheduling.Decomposition.Interior;
using Der.Scheduling.Decomposition.Network;
using Der.Scheduling.Decomposition.Responses;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition;

/// <summary>
/// Plans a zone by pricing its limits, so that each device can be planned on its own. It tries the cheapest way first, and stops
/// at the first plan that is proven good enough. docs/solver.md explains the method.
/// </summary>
internal sealed class DecompositionSolver
{
    private const double UsualGap = 1e-3;

    /// <summary>The gap that is allowed for each device, even if the objective is near zero.</summary>
    private const double GapPerDevice = 1e-3;

    /// <summary>Up to this many devices, a thorough solve costs a few milliseconds.</summary>
    private const int SmallZone = 100;
    private const int MediumZone = 2000;

    // How far the relaxation's own gap must fall, in allowed gaps. It overstates the loss, most of which finishing removes.
    private const double RoughGap = 10;
    private const double SmallZoneGap = 0.01;
    private const double FineGap = 1;
    private const double FineImbalance = 0.1;

    /// <summary>A device keeps its earlier powers unless it would gain this many times its share of the allowed gap.</summary>
    private const double WorthMoving = 10;
    private const double StepShare = 1;

    private readonly Zone zone;
    private readonly SolveOptions options;
    private readonly Budget budget;
    private readonly List<Certificate> certificates = [];
    private Draft? free;
    private Draft? best;

    private DecompositionSolver(Zone zone, SolveOptions options, Budget budget)
    {
        this.zone = zone;
        this.options = options;
        this.budget = budget;
    }

    private Draft Best => best ?? throw new InvalidOperationException("There is no plan yet.");

    private bool IsProven => best is not null && certificates.Any(proof => proof.GapOf(best) <= AllowedGap(best.Score.Objective));

    public static Solution Solve(Zone zone, SolveOptions options, Budget budget) => new DecompositionSolver(zone, options, budget).Solve();

    private Solution Solve()
    {
        if (options.WarmStart is { Reach: { } reach } mended)
        {
            Mend(mended, reach);
            return Conclude();
        }

        var earlier = options.WarmStart is { Plan.Prices.Count: > 0 } start ? new EarlierPlan(zone, start) : null;
        var resumesFirst = zone.Devices.Length > MediumZone;
        if (resumesFirst && Resume(earlier))
        {
            return Conclude();
        }

        var free = this.free = budget.Calibrate(() => Draft.Free(zone));
        if (free.Score.Breach == 0)
        {
            best = free;
            certificates.Clear();
            certificates.Add(Certificate.Unpriced(zone, free));
        }
        else if (resumesFirst || !Resume(earlier))
        {
            Relax(free);
        }

        return Conclude();
    }

    private double AllowedGap(double objective) =>
        Math.Max((options.RelativeGap ?? UsualGap) * Math.Abs(objective), GapPerDevice * (1 + zone.Devices.Length));

    /// <summary>Mends the earlier plan under its own prices. Returns whether that is good enough.</summary>
    private bool Resume(EarlierPlan? earlier)
    {
        if (earlier is null)
        {
            return false;
        }

        var allowed = AllowedGap(options.WarmStart!.Plan.Objective);
        var pricing = Pricing.Of(zone, earlier.Prices());
        var powersKw = zone.NewPowers();
        var leastCosts = new double[powersKw.Length];
        var isSiteChanged = new bool[zone.Sites.Count];
        zone.ForDevices((responder, d) =>
        {
            responder.Choose(d, pricing.BySite);
            var isKnown = earlier.TryWritePowers(d, powersKw[d]);
            responder.Conform(powersKw[d]);
            leastCosts[d] = responder.TouchFairnessAt(powersKw[d]) + responder.LeastCost();
            if (!isKnown || responder.Cost(powersKw[d]) - leastCosts[d] > WorthMoving * allowed / powersKw.Length)
            {
                responder.Best(powersKw[d]);
                isSiteChanged[zone.Sites.Of[d]] = true;
            }
        });
        certificates.Add(new Certificate(zone, pricing, leastCosts.Sum()));
        Finish(powersKw, pricing, allowed, site => zone.Devices.Length <= MediumZone || isSiteChanged[site]);
        return IsProven || budget.IsSpent();
    }

    /// <summary>Solves within reach of the earlier plan. Any prices prove a bound, and its own prove the best.</summary>
    private void Mend(WarmStart start, double reach)
    {
        var earlier = new EarlierPlan(zone, start);
        var powersKw = zone.NewPowers();
        zone.ForDevices((_, d) => earlier.TryWritePowers(d, powersKw[d]));
        var tethered = new Zone(zone.Problem.TetheredTo(powersKw, reach), zone.Workers);
        best = Draft.Of(zone, Solve(tethered, options with { WarmStart = null }, budget).PowersKw);
        certificates.Add(Certificate.For(zone, Pricing.Of(zone, earlier.Prices()), best.PowersKw));
    }

    private void Relax(Draft free)
    {
        var allowed = AllowedGap(free.Score.Objective);
        var isSmall = zone.Devices.Length <= SmallZone;
        var relaxation = new Relaxation(zone, free);
        relaxation.Converge(allowed * (isSmall ? SmallZoneGap : RoughGap), double.PositiveInfinity, budget.MustFinish);
        if (!relaxation.IsSound)
        {
            var unpriced = Pricing.Of(zone, []);
            certificates.Add(Certificate.Unpriced(zone, free));
            Finish(Zone.Copy(free.PowersKw), unpriced, allowed, _ => true);
            return;
        }

        var pricing = Pricing.Of(zone, relaxation.Prices());
        var rounded = Round(relaxation, pricing, allowed);
        if (IsProven || budget.MustFinish())
        {
            return;
        }

        relaxation.Commit(new Choices(zone, rounded.PowersKw, pricing.BySite));
        relaxation.Converge(allowed * (isSmall ? SmallZoneGap : FineGap), allowed * FineImbalance, budget.MustFinish);
        if (relaxation.IsSound)
        {
            rounded = Round(relaxation, Pricing.Of(zone, relaxation.Prices()), allowed);
        }
    }

    private Draft Round(Relaxation relaxation, Pricing pricing, double allowedGap)
    {
        var powersKw = relaxation.Powers();
        new Rounding(zone, pricing.BySite).Apply(powersKw);
        var draft = Finish(powersKw, pricing, allowedGap, _ => true);
        certificates.Add(Certificate.For(zone, pricing, powersKw));
        return draft;
    }

    /// <summary>Brings powers that the devices can follow inside the limits, and keeps them if they are the best so far.</summary>
    private Draft Finish(double[][] powersKw, Pricing pricing, double allowedGap, Func<int, bool> isSitePolished)
    {
        var stepPerKwh = Math.Max(0.1, StepShare * allowedGap / Math.Max(1, powersKw.Length));
        var repair = new Repair(zone, powersKw, pricing.Limits, budget.IsSpent);
        repair.Relieve(stepPerKwh);
        repair.Polish(isSitePolished);
        repair.Relieve(stepPerKwh);
        var draft = Draft.Of(zone, powersKw);
        best = best is null || draft.Cost < best.Cost ? draft : best;
        return draft;
    }

    private Solution Conclude()
    {
        var proof = certificates.MinBy(certificate => certificate.GapOf(Best))!;
        var bound = Best.Score.Objective + proof.GapOf(Best);
        return new Solution(SolverKind.Decomposition, Best.PowersKw, IsProven ? bound : Math.Min(bound, GreatestObjective()))
        {
            Assessment = Best.Assessment,
            FreePowersKw = free?.PowersKw,
            MarginalValues = MarginalValues(proof.Pricing),
            LimitPrices = BindingPrices(proof.Pricing),
        };
    }

    /// <summary>A bound that ignores the grid and the higher ranks. It is the better one where the prices are poor.</summary>
    private double GreatestObjective()
    {
        var objectives = new double[zone.Devices.Length];
        var objectiveAlone = new RankWeights(zone.Weights.Value, 0, 0, 0, 0);
        zone.Workers.ForDevices(objectives.Length, () => new Responder(zone, objectiveAlone), (responder, d) =>
        {
            responder.Choose(d);
            objectives[d] = -responder.LeastCost();
        });
        return objectives.Sum();
    }

    private double[] MarginalValues(Pricing pricing)
    {
        var values = new double[zone.Devices.Length];
        zone.ForDevices((responder, d) =>
        {
            if (zone.Devices[d].Timing is not null)
            {
                responder.Choose(d, pricing.BySite);
                values[d] = Math.Max(-zone.Weights.Value, responder.MarginalValue());
            }
        });
        return values;
    }

    /// <summary>By cell. The relaxation leaves a small price on every limit that it looked at, and those are left out.</summary>
    private double[] BindingPrices(Pricing pricing)
    {
        const double LeastPricePerKwh = 1e-3;
        const double LeastPricePerKwOfRoom = 1e-2;
        var prices = new double[zone.Limits.Lower.Length];
        foreach (var (limit, price) in pricing.Limits)
        {
            var roomKw = limit.Slack(zone.Limits, Best.Readings[limit.Cell]) / zone.UnitOf(limit);
            if (price / zone.UnitPrice(limit) > Math.Max(LeastPricePerKwh, LeastPricePerKwOfRoom * roomKw))
            {
                prices[limit.Cell] += limit.Sign * price;
            }
        }

        return prices;
    }
}
