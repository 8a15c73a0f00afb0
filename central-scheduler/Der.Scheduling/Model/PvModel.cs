using Der.Grid.Linear;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Model;

/// <summary>Panels as a store whose state is the energy given so far, with bounds that never bind.</summary>
internal sealed class PvModel(Pv panels, Scenario scenario, Horizon horizon) : Store(panels, scenario, horizon)
{
    private readonly Series factor = panels.Factor ?? scenario.PvFactor;

    public override void Describe(Span<Stage> stages)
    {
        var givenKwh = 0.0;
        for (var t = 0; t < stages.Length; t++)
        {
            var sunKw = panels.PeakKw * factor[t];
            givenKwh += sunKw * Horizon.Hours[t];
            stages[t] = new Stage
            {
                MinKw = 0 - sunKw,
                MaxKw = panels.Curtailable ? 0 : 0 - sunKw,
                ValuePerKwh = ValuePerKwh(t),
                MinNeededKwh = -1,
                MaxNeededKwh = givenKwh + 1,
            };
        }
    }
}
