using Der.Scheduling.Model;
using Der.Scheduling.Plans;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Tests.Samples;

/// <summary>Plays a plan through each device's rules, without any solver.</summary>
internal static class Followability
{
    private const double Tolerance = 1e-4;

    /// <summary>Says what is wrong with each device that cannot follow its powers.</summary>
    public static string[] FaultsOf(Scenario scenario, Plan plan) =>
    [
        .. new Problem(scenario).Devices
            .Zip(plan.Devices, (model, planned) => (planned.Id, Fault: FaultOf(model, [.. planned.PowerKw])))
            .Where(device => device.Fault is not null)
            .Select(device => $"{device.Id}: {device.Fault}"),
    ];

    private static string? FaultOf(DeviceModel model, double[] powerKw)
    {
        if (!powerKw.All(double.IsFinite))
        {
            return "a power is not a number";
        }

        return model is Store store ? FaultOf(store, powerKw) : ((ApplianceModel)model).Runs.Any(Matches) ? null : "no such run";

        bool Matches(Run run)
        {
            var runKw = new double[powerKw.Length];
            run.WriteTo(runKw);
            return Rows.Distance(runKw, powerKw) < Tolerance;
        }
    }

    private static string? FaultOf(Store store, double[] powerKw)
    {
        if (powerKw[0] > Tolerance && powerKw[0] < store.FirstOnKw - Tolerance)
        {
            return "neither off nor on in the first interval";
        }

        var neededKwh = store.StartKwh;
        foreach (var (t, stage) in store.Stages().Index())
        {
            neededKwh += stage.LossKwh - store.StoredKwh(powerKw[t] * store.Horizon.Hours[t]);
            if (powerKw[t] < stage.MinKw - Tolerance || powerKw[t] > stage.MaxKw + Tolerance)
            {
                return $"power out of range in interval {t}";
            }

            if (neededKwh < stage.MinNeededKwh - Tolerance || neededKwh > stage.MaxNeededKwh + stage.MaxSpillKwh + Tolerance)
            {
                return $"too full or too empty after interval {t}";
            }

            neededKwh = Math.Min(neededKwh, stage.MaxNeededKwh);
        }

        return null;
    }
}
