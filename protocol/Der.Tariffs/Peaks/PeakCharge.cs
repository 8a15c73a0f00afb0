namespace Der.Tariffs;

/// <summary>A monthly charge on the mean of the month's highest windows, by the kW or in steps.</summary>
public sealed record PeakCharge
{
    /// <summary>How many of the highest windows are averaged.</summary>
    public int Count { get; init; } = 1;

    public bool OnePerDay { get; init; }

    /// <summary>Only windows in these times count. Null means all.</summary>
    public Times? When { get; init; }

    /// <summary>The first that matches scales a window's power.</summary>
    public IReadOnlyList<PeakWeight> Weights { get; init; } = [];

    /// <summary>Each month counts as at least this.</summary>
    public double FloorKw { get; init; }

    /// <summary>The bill is on the mean of this many months, or of as many of them as are known.</summary>
    public int AverageMonths { get; init; } = 1;

    public decimal PerKwYear { get; init; }

    /// <summary>Ascending from 0 kW.</summary>
    public IReadOnlyList<PeakStep> Steps { get; init; } = [];

    public bool BoundaryInUpperStep { get; init; } = true;

    /// <summary>Zero for a window that does not count.</summary>
    public double WeightAt(TariffTime time) =>
        When?.Contains(time) == false ? 0 : Weights.FirstOrDefault(weight => weight.When.Contains(time))?.Weight ?? 1;

    /// <summary>
    /// A month's measure, from the weighted power of its highest windows, of which there are at most <see cref="Count"/>.
    /// </summary>
    public double MeasureKw(IReadOnlyCollection<double> peaksKw) => Math.Max(FloorKw, peaksKw.Count == 0 ? 0 : peaksKw.Average());

    public decimal MonthlyCost(double billedKw)
    {
        var stepFee = Steps.Count == 0 ? 0 : Steps[StepOf(billedKw)].PerYear;
        return (stepFee + (PerKwYear * Amounts.Exact(billedKw))) / 12;
    }

    /// <summary>The highest measure that costs no more than this one.</summary>
    internal double SameCostUpToKw(double measureKw)
    {
        if (PerKwYear > 0)
        {
            return Math.Max(measureKw, FloorKw);
        }

        // A watt below the boundary stays in the step, whichever side the boundary itself belongs to.
        var next = StepOf(Math.Max(measureKw, FloorKw)) + 1;
        return next < Steps.Count ? Steps[next].FromKw - 0.001 : double.PositiveInfinity;
    }

    private int StepOf(double kw)
    {
        // A mean that is on the boundary must not land beside it through binary rounding.
        var roundedKw = Math.Round(kw, Amounts.Decimals);
        return Steps.Skip(1).Count(step => BoundaryInUpperStep ? roundedKw >= step.FromKw : roundedKw > step.FromKw);
    }
}

public sealed record PeakWeight(Times When, double Weight);

public sealed record PeakStep(double FromKw, decimal PerYear);
