namespace Der.Grid.Flow;

public enum StepOutcome
{
    Solved,

    /// <summary>
    /// The voltages are right for the last taps and capacitor states, but the controls kept undoing each other.
    /// </summary>
    ControlsHunting,

    /// <summary>The network cannot carry the load. The step's values are finite, and show only roughly how bad it is.</summary>
    Collapsed,
}

/// <summary>What a power flow found in each time step.</summary>
public sealed class FlowResults
{
    private readonly double[] watched;
    private readonly int watchCount;
    private readonly (StepOutcome Outcome, Complex SourceKva, Complex LossesKva)[] totals;

    private FlowResults(int steps, int watchCount, double[] watched)
    {
        this.watched = watched;
        this.watchCount = watchCount;
        totals = new (StepOutcome, Complex, Complex)[steps];
    }

    public int Steps => totals.Length;

    public StepOutcome Outcome(int step) => totals[step].Outcome;

    public bool Converged(int step) => Outcome(step) != StepOutcome.Collapsed;

    /// <summary>Into the network, after the source's own impedance.</summary>
    public double SourceKw(int step) => totals[step].SourceKva.Real;

    public double SourceKvar(int step) => totals[step].SourceKva.Imaginary;

    /// <summary>In lines, transformers and series reactors.</summary>
    public double LossesKw(int step) => totals[step].LossesKva.Real;

    public double LossesKvar(int step) => totals[step].LossesKva.Imaginary;

    /// <summary>A value for each of the feeder's watches.</summary>
    public ReadOnlySpan<double> Watched(int step) => WatchedBuffer(step);

    internal static FlowResults Create(int steps, int watchCount, FlowResults? reuse)
    {
        var length = checked(steps * watchCount);
        var watched = reuse?.watched.Length >= length ? reuse.watched : GC.AllocateUninitializedArray<double>(length);
        return new FlowResults(steps, watchCount, watched);
    }

    internal Span<double> WatchedBuffer(int step) => watched.AsSpan(0, Steps * watchCount).Slice(step * watchCount, watchCount);

    internal void SetTotals(int step, StepOutcome outcome, Complex sourceKva, Complex lossesKva) =>
        totals[step] = (outcome, sourceKva, lossesKva);
}
