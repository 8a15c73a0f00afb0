using Der.Scheduling.Decomposition.Elimination;

namespace Der.Scheduling.Decomposition.Interior;

/// <summary>How much of the way to the nearest bound a full step covers. Above 1, the step must be shortened.</summary>
internal readonly record struct Strides(double Primal, double Dual);

/// <summary>The shares of a step to take. Whatever would reach a bound first stops short, on its own.</summary>
internal readonly record struct StepLengths(double Primal, double Dual)
{
    /// <summary>The most of the way to a bound that one step covers.</summary>
    public const double Boldness = 0.95;

    public StepLengths Within(Strides strides) =>
        new(Primal * strides.Primal > Boldness ? Boldness / strides.Primal : Primal,
            Dual * strides.Dual > Boldness ? Boldness / strides.Dual : Dual);
}

/// <summary>How far some variables are from the optimum.</summary>
/// <param name="Gap">The sum of the products of distances and duals.</param>
/// <param name="Imbalance">The amounts by which devices' balances and limits do not add up, each at its price.</param>
internal readonly record struct Progress(double Gap, int Pairs, double Imbalance)
{
    public double MeanGap => Gap / Math.Max(1, Pairs);

    public static Progress operator +(Progress a, Progress b) => new(a.Gap + b.Gap, a.Pairs + b.Pairs, a.Imbalance + b.Imbalance);
}

/// <summary>All that passes between the devices and the limits, by site and interval.</summary>
internal sealed class Exchange(int cells)
{
    public double[] Prices { get; } = new double[cells];

    public double[] PriceSteps { get; } = new double[cells];

    public double[] Loads { get; } = new double[cells];

    public double[] LoadSteps { get; } = new double[cells];
}

/// <summary>Some devices' share of the interior-point method. An iteration calls the methods in the order given here.</summary>
internal interface IPart
{
    /// <summary>Adds the loads, and the steps they would take if prices stayed as they are.</summary>
    Progress Predict(Exchange exchange);

    /// <summary>Adds how loads answer to prices.</summary>
    void AddResponses(LimitSystem system);

    /// <summary>Takes in the prices' step, aims at a target, and adds the loads' steps again.</summary>
    void Correct(Exchange exchange, double target, double trust);

    /// <summary>Takes in a further step of the prices, and writes each device's strides.</summary>
    void Finish(Exchange exchange, Strides[] byDevice);

    void Advance(StepLengths lengths);

    /// <summary>Moves every variable far enough from its bounds for its gap to reach a target.</summary>
    void Loosen(double target, double farthestKwh);

    /// <summary>Multiplies the weights of shortfall and unfairness.</summary>
    void WeighShortfall(double factor);

    void WritePowers(double[][] powersKw);
}
