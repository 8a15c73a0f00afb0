using Der.Scheduling.Decomposition.Responses;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Finishing;

/// <summary>
/// Makes the either-or choices that the relaxation left open. Among choices that cost about the same, each device takes the one
/// that best cancels the rounding of those before it. They come in the grid's order, so the error is small below every node.
/// </summary>
internal sealed class Rounding(Zone zone, double[] sitePrices)
{
    private const double Tie = 0.05;

    private readonly Responder responder = new(zone, zone.Weights);
    private readonly double[] errorKw = new double[zone.Intervals];

    /// <summary>Replaces the relaxation's powers by ones that the devices can follow.</summary>
    public void Apply(double[][] powersKw)
    {
        foreach (var device in zone.Sites.All.SelectMany(site => site.Devices))
        {
            if (zone.Devices[device] is ApplianceModel appliance)
            {
                responder.Choose(device, sitePrices);
                ChooseRun(appliance, powersKw[device]);
            }
            else if (zone.Devices[device] is Store store && IsHalfOn(store, powersKw[device][0]))
            {
                responder.Choose(device, sitePrices);
                Switch(store, powersKw[device]);
            }
        }

        zone.ForDevices((own, device) =>
        {
            own.Choose(device);
            own.Conform(powersKw[device]);
        });
    }

    private static bool IsHalfOn(Store store, double kw) => kw > 0.01 * store.FirstOnKw && kw < 0.99 * store.FirstOnKw;

    private void ChooseRun(ApplianceModel appliance, double[] powerKw)
    {
        errorKw.AsSpan().AddScaled(-1, powerKw);
        var chosen = appliance.Runs.Where(run => IsPartOf(run, powerKw)).MinBy(ErrorAfter)
            ?? Commitment.NearestRun(appliance, powerKw, zone.Hours);
        chosen.WriteTo(powerKw);
        errorKw.AsSpan().AddScaled(1, powerKw);

        bool IsPartOf(Run run, double[] mixture)
        {
            var share = run.Kw.Length > 0 ? 1 : 1 - (Rows.Dot(mixture, zone.Hours) / appliance.EnergyKwh);
            for (var i = 0; i < run.Kw.Length; i++)
            {
                share = run.Kw[i] > 0 ? Math.Min(share, mixture[run.Start + i] / run.Kw[i]) : share;
            }

            return share > 0.2;
        }
    }

    /// <summary>The squared error, less the part that all runs share.</summary>
    private double ErrorAfter(Run run)
    {
        var error = 0.0;
        for (var i = 0; i < run.Kw.Length; i++)
        {
            error += run.Kw[i] * (run.Kw[i] + (2 * errorKw[run.Start + i])) * zone.Hours[run.Start + i];
        }

        return error;
    }

    private void Switch(Store store, double[] powerKw)
    {
        var extraCost = responder.BestWith(on: true, []) - responder.BestWith(on: false, []);
        var tie = Tie * store.FirstOnKw * (Math.Abs(responder.Tariff.Slopes[0]) + zone.Hours[0]);
        var on = Math.Abs(extraCost) > tie ? extraCost < 0 : powerKw[0] - errorKw[0] > store.FirstOnKw / 2;
        var change = (on ? store.FirstOnKw : 0) - powerKw[0];
        errorKw[0] += change;
        powerKw[0] += change;

        // Making up for it at once keeps the store on the course that the relaxation gave it.
        var owedKwh = -change * zone.Hours[0];
        for (var t = 1; t < powerKw.Length && Math.Abs(owedKwh) > 1e-9; t++)
        {
            var stage = responder.Stages[t];
            var kw = Math.Clamp(powerKw[t] + (owedKwh / zone.Hours[t]), stage.MinKw, stage.MaxKw);
            owedKwh -= (kw - powerKw[t]) * zone.Hours[t];
            powerKw[t] = kw;
        }
    }
}
