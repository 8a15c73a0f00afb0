namespace Der.Scheduling.Model;

/// <summary>The rules for one interval of a <see cref="Store"/>. Bounds on needed energy hold at the interval's end.</summary>
internal struct Stage
{
    public double MinKw;
    public double MaxKw;

    /// <summary>What the objective gains for each kWh taken from the grid, and loses for each kWh given to it.</summary>
    public double ValuePerKwh;

    /// <summary>What the interval adds to the needed energy.</summary>
    public double LossKwh;

    public double MinNeededKwh;
    public double MaxNeededKwh;

    /// <summary>The most that can pass <see cref="MaxNeededKwh"/> here. What does is shortfall, and is then forgotten.</summary>
    public double MaxSpillKwh;

    /// <summary>The needed energy to aim for. It matters only with one of the two weights below.</summary>
    public double TargetKwh;

    /// <summary>
    /// The shortfall counted for each kWh needed beyond <see cref="TargetKwh"/>. That energy is still owed afterwards.
    /// </summary>
    public double ShortfallWeight;

    /// <summary>What the objective loses for each kWh by which the store is fuller than <see cref="TargetKwh"/>.</summary>
    public double ExcessCostPerKwh;
}
