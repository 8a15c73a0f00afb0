using Der.Scheduling.Plans;

namespace Der.Scheduling.Model;

/// <summary>Judges powers by the operational model's rules alone, whichever solver they came from.</summary>
internal static class Scorer
{
    /// <summary>Less than this is rounding, and is not reported.</summary>
    private const double NegligibleKwh = 1e-6;

    public static Score Evaluate(Problem problem, double[][] powersKw)
    {
        var breach = problem.Limits.BreachOf(problem.Gauges.Read(problem.Devices, powersKw));
        var total = default(Score) with { Breach = breach };
        for (var d = 0; d < powersKw.Length; d++)
        {
            total += problem.Devices[d].Evaluate(powersKw[d]);
        }

        return total;
    }

    public static Plan ToPlan(Problem problem, Solution solution, double solveSeconds)
    {
        var devices = new DevicePlan[problem.Devices.Length];
        var assessment = solution.Assessment ?? Assessment.Of(problem, solution.PowersKw);
        double objective = 0, curtailedKwh = 0;
        for (var d = 0; d < devices.Length; d++)
        {
            var model = problem.Devices[d];
            var score = assessment.Scores[d];
            objective += score.Objective;
            curtailedKwh += Significant(score.CurtailedKwh);
            devices[d] = new DevicePlan(model.Device.Id, solution.PowersKw[d])
            {
                ShortfallKwh = Significant(score.ShortfallKwh),
                MarginalValue = model.Timing is null ? null : solution.MarginalValues?[d],
                OutOfBandKwh = (model as Store)?.OutOfBandKwh ?? 0,
            };
        }

        return new Plan
        {
            Objective = objective,
            ShortfallKwh = devices.Sum(device => device.ShortfallKwh),
            CurtailedKwh = curtailedKwh,
            Bound = Math.Max(solution.Bound, objective),
            SolveSeconds = solveSeconds,
            Devices = devices,
            Breaches = BreachesOf(problem, assessment.Readings),
            IntervalHours = problem.Horizon.Hours,
            Prices = PricesOf(problem, solution.LimitPrices ?? []),
            Solver = solution.Solver,
        };
    }

    private static double Significant(double kwh) => kwh > NegligibleKwh ? kwh : 0;

    private static List<Breach> BreachesOf(Problem problem, double[] readings)
    {
        var breaches = new List<Breach>();
        foreach (var (cell, upper, amount) in problem.Limits.Breached(readings))
        {
            var (limit, place, interval) = problem.Limits.Name(cell, upper);
            breaches.Add(new Breach(limit, place, interval, amount));
        }

        return breaches;
    }

    private static List<LimitPrice> PricesOf(Problem problem, double[] limitPrices)
    {
        var prices = new List<LimitPrice>();
        for (var cell = 0; cell < limitPrices.Length; cell++)
        {
            if (limitPrices[cell] != 0)
            {
                var (limit, place, interval) = problem.Limits.Name(cell, limitPrices[cell] > 0);
                prices.Add(new LimitPrice(limit, place, interval, Math.Abs(limitPrices[cell]) / problem.Horizon.Hours[interval]));
            }
        }

        return prices;
    }
}
