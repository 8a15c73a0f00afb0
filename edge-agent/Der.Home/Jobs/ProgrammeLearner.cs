using Der.Protocol;

namespace Der.Home.Jobs;

/// <summary>Records how an appliance's power varies over a run, and expects the same of the next job of that size.</summary>
internal sealed class ProgrammeLearner
{
    private const double StepHours = 1.0 / 12;
    private const double ShortestStepHours = 0.001;
    private const int MostSteps = 96;

    // A job whose energy differs by more than this share is another programme.
    private const double SameProgrammeShare = 0.2;

    private readonly List<double> stepKwh = [];
    private double[] lastStepKwh = [];

    // Null unless the job was seen before it started.
    private double? jobKwh;
    private double runHours;

    /// <summary>The steps still to run. Empty if the programme is not known.</summary>
    public IReadOnlyList<ProgrammeStep> Remaining()
    {
        if (!Resembles(lastStepKwh.Sum()))
        {
            return [];
        }

        var steps = lastStepKwh.Select((kwh, index) => new ProgrammeStep
        {
            Hours = Math.Round(Math.Min(StepHours, ((index + 1) * StepHours) - runHours), 4),
            PowerKw = Math.Round(Math.Clamp(kwh / StepHours, 0, Bounds.MaxKw), 2),
        });
        return [.. steps.Where(step => step.Hours >= ShortestStepHours)];
    }

    public void NoteWaiting(double neededKwh)
    {
        (jobKwh, runHours) = (neededKwh, 0);
        stepKwh.Clear();
    }

    public void NoteRunning(double powerKw, TimeSpan elapsed)
    {
        var step = (int)((runHours + (elapsed.TotalHours / 2)) / StepHours);
        runHours += elapsed.TotalHours;
        jobKwh = step < MostSteps ? jobKwh : null;
        if (jobKwh is not null)
        {
            stepKwh.AddRange(Enumerable.Repeat(0.0, Math.Max(0, step + 1 - stepKwh.Count)));
            stepKwh[step] += powerKw * elapsed.TotalHours;
        }
    }

    /// <summary>A run that was cut short, or not measured throughout, teaches nothing.</summary>
    public void NoteEnd()
    {
        lastStepKwh = Resembles(stepKwh.Sum()) ? [.. stepKwh] : lastStepKwh;
        jobKwh = null;
    }

    private bool Resembles(double kwh) => jobKwh is { } neededKwh && Math.Abs(kwh - neededKwh) < SameProgrammeShare * neededKwh;
}
