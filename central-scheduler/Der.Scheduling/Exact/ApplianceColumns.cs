using Der.Scheduling.Model;

namespace Der.Scheduling.Exact;

/// <summary>A binary for each allowed run, of which exactly one is chosen.</summary>
internal sealed class ApplianceColumns : DeviceColumns
{
    private readonly double energyKwh;
    private readonly int choiceRow;

    public ApplianceColumns(ApplianceModel appliance, Formulation formulation)
        : base(appliance.Horizon.Count)
    {
        energyKwh = appliance.EnergyKwh;
        var choice = new Expression();
        foreach (var run in appliance.Runs)
        {
            var chosen = formulation.Program.AddBinary();
            choice.Add(chosen, 1);
            formulation.Loss.Add(chosen, -run.Score.Objective);
            formulation.Shortfall.Cost.Add(chosen, run.Score.ShortfallKwh);
            formulation.Fairness.Rank.Cost.Add(chosen, run.Score.Unfairness);
            for (var step = 0; step < run.Kw.Length; step++)
            {
                PowerKw[run.Start + step].Add(chosen, run.Kw[step]);
            }
        }

        choiceRow = choice.Constrain(formulation.Program, 1, 1);
    }

    public override double MarginalValue(double[] duals) => energyKwh > 0 ? -duals[choiceRow] / energyKwh : 0;
}
