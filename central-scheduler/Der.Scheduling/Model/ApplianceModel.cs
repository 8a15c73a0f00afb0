using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Model;

/// <summary>One way to run an appliance: its mean powers from interval <paramref name="Start"/> on, and their score.</summary>
internal sealed record Run(int Start, double[] Kw, Score Score)
{
    public void WriteTo(Span<double> powerKw)
    {
        powerKw.Clear();
        Kw.CopyTo(powerKw[Start..]);
    }
}

/// <summary>A device that makes exactly one of its <see cref="Runs"/>.</summary>
internal sealed class ApplianceModel : DeviceModel
{
    private const double IdleKwh = 1e-9;

    private readonly IReadOnlyList<ProfileStep> steps;
    private readonly double runHours;
    private readonly double skippedKwh;

    public ApplianceModel(Appliance appliance, Scenario scenario, Horizon horizon)
        : base(appliance, scenario, horizon)
    {
        var flatHours = appliance.MaxKw > 0 ? Math.Max(0, appliance.NeededKwh) / appliance.MaxKw : 0;
        steps = appliance.Profile.Count > 0 ? appliance.Profile : [new ProfileStep(flatHours, appliance.MaxKw)];
        runHours = steps.Sum(step => step.Hours);
        EnergyKwh = appliance.Profile.Count > 0 ? steps.Sum(step => step.Hours * step.Kw) : appliance.NeededKwh;

        var earliest = appliance.Running ? 0 : JobTiming.EarliestFor(appliance);
        var first = Array.FindIndex(horizon.Starts, start => start + Horizon.Instant >= earliest);
        Timing = new JobTiming(appliance, first < 0 ? Math.Max(earliest, horizon.End) : horizon.Starts[first], runHours);
        var hoursBeyond = Math.Max(0, Timing.DeadlineHours - Math.Max(horizon.End, earliest));
        skippedKwh = runHours > 0 ? EnergyKwh * Math.Max(0, 1 - (hoursBeyond / runHours)) : Math.Max(0, EnergyKwh);
        Runs = appliance.Running ? [RunFrom(0)] : [.. RunsFrom(first), new Run(0, [], ScoreOf(0, []))];
    }

    /// <summary>
    /// By start. Unless the appliance is running already, the last has no powers: it does not run in this plan.
    /// </summary>
    public Run[] Runs { get; private set; }

    public double EnergyKwh { get; }

    public override Score Evaluate(ReadOnlySpan<double> powerKw) => ScoreOf(0, powerKw);

    /// <summary>The same appliance with no choice but these powers.</summary>
    public ApplianceModel HeldAt(double[] powerKw)
    {
        var held = (ApplianceModel)MemberwiseClone();
        held.Runs = [new Run(0, powerKw, Evaluate(powerKw))];
        return held;
    }

    /// <summary>The earliest start is always allowed, and a later one if the run ends by the deadline.</summary>
    private IEnumerable<Run> RunsFrom(int first)
    {
        if (first < 0 || runHours <= 0)
        {
            yield break;
        }

        yield return RunFrom(first);
        for (var t = first + 1; t < Horizon.Count && Horizon.Starts[t] + runHours <= Timing!.DeadlineHours + Horizon.Instant; t++)
        {
            yield return RunFrom(t);
        }
    }

    private Run RunFrom(int start)
    {
        var from = Horizon.Starts[start];
        var last = Math.Clamp(Horizon.IntervalEnding(from + runHours), start, Horizon.Count - 1);
        var kw = new double[last - start + 1];
        for (var index = 0; index < steps.Count; index++)
        {
            var step = steps[index];
            for (var t = start; t <= last; t++)
            {
                kw[t - start] += step.Kw * Horizon.Share(t, from, from + step.Hours);
            }

            from += step.Hours;
        }

        return new Run(start, kw, ScoreOf(start, kw));
    }

    private Score ScoreOf(int start, ReadOnlySpan<double> kw)
    {
        double objective = 0, takenKwh = 0;
        var (from, to) = DepartureCostPerKwh > 0 ? (0, Horizon.Count) : (start, start + kw.Length);
        for (var t = from; t < to; t++)
        {
            var power = t >= start && t < start + kw.Length ? kw[t - start] : 0;
            var value = power == 0 ? 0 : ValuePerKwh(t) * power;
            objective += (value - (DepartureCostPerKwh * Math.Abs(power - PreferredKw(t)))) * Horizon.Hours[t];
            takenKwh += power * Horizon.Hours[t];
        }

        var shortfall = takenKwh > IdleKwh ? 0 : skippedKwh;
        return new Score(0, shortfall, UnfairnessOf(shortfall), 0, objective);
    }
}
