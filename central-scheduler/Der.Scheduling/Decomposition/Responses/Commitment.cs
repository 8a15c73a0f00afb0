using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Responses;

/// <summary>Narrows a device's rules to one side of each either-or choice, which leaves a convex problem.</summary>
internal static class Commitment
{
    private const double IdleKw = 1e-3;

    /// <summary>Switches a store on or off for the first interval, if it has that choice.</summary>
    public static void Switch(Store store, ref Stage first, bool on)
    {
        if (store.FirstOnKw <= 0 || first.MinKw > 0)
        {
            return;
        }

        (first.MinKw, first.MaxKw) = on ? (store.FirstOnKw, first.MaxKw) : (0, 0);
    }

    /// <summary>Keeps the choices that some powers make.</summary>
    public static void Keep(Store store, Span<Stage> stages, ReadOnlySpan<double> powerKw, ReadOnlySpan<double> pricesPerKw)
    {
        Switch(store, ref stages[0], powerKw[0] >= store.FirstOnKw / 2);
        for (var t = 0; t < stages.Length && store.IsLossy; t++)
        {
            // An idle battery stays free to move the way that its price pushes it.
            var isCheap = pricesPerKw[t] < store.WearPerKwh * store.Horizon.Hours[t];
            KeepDirection(ref stages[t], charges: Math.Abs(powerKw[t]) < IdleKw ? isCheap : powerKw[t] > 0);
        }
    }

    /// <summary>Keeps a battery to charging or to discharging, only where doing both at once would pay.</summary>
    public static void KeepDirections(
        Store store, Span<Stage> stages, ReadOnlySpan<double> powerKw, ReadOnlySpan<double> pricesPerKw)
    {
        for (var t = 0; t < stages.Length; t++)
        {
            var (preferredKw, departure) = (store.PreferredKw(t), store.DepartureCostPerKwh);
            var cost = (pricesPerKw[t] / store.Horizon.Hours[t]) - stages[t].ValuePerKwh;
            var chargeCost = cost + (preferredKw > 0 ? -departure : departure);
            var dischargeGain = cost - store.WearPerKwh + (preferredKw >= 0 ? -departure : departure);
            if (chargeCost / store.ChargeEfficiency < dischargeGain * store.DischargeEfficiency)
            {
                KeepDirection(ref stages[t], charges: powerKw[t] >= 0);
            }
        }
    }

    public static Run NearestRun(ApplianceModel appliance, ReadOnlySpan<double> powerKw, double[] hours)
    {
        var (nearest, least) = (appliance.Runs[0], double.PositiveInfinity);
        foreach (var run in appliance.Runs)
        {
            // The squared distance, less the part that all runs share.
            var distance = 0.0;
            for (var i = 0; i < run.Kw.Length; i++)
            {
                distance += run.Kw[i] * (run.Kw[i] - (2 * powerKw[run.Start + i])) * hours[run.Start + i];
            }

            (nearest, least) = distance < least ? (run, distance) : (nearest, least);
        }

        return nearest;
    }

    private static void KeepDirection(ref Stage stage, bool charges)
    {
        var idleKw = Math.Min(Math.Max(0, stage.MinKw), stage.MaxKw);
        (stage.MinKw, stage.MaxKw) = charges ? (idleKw, stage.MaxKw) : (stage.MinKw, idleKw);
    }
}
