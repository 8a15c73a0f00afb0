namespace Der.Studies.Tariffs;

/// <summary>What a level costs a home over some time.</summary>
/// <param name="AboveKwh">Energy above the level while it counts.</param>
/// <param name="Discomfort">The modelled value of the load that was cut. Nobody is billed for it.</param>
internal readonly record struct Cost(
    double LevelKw, double AboveKwh, double Fixed, double Capacity, double Energy, double Excess, double Discomfort)
{
    /// <summary>The DSO's revenue.</summary>
    public double Money => Fixed + Capacity + Energy + Excess;

    public double Total => Money + Discomfort;

    public static Cost Sum(IEnumerable<Cost> costs) => costs.Aggregate(default(Cost), (sum, cost) => new Cost(
        sum.LevelKw + cost.LevelKw,
        sum.AboveKwh + cost.AboveKwh,
        sum.Fixed + cost.Fixed,
        sum.Capacity + cost.Capacity,
        sum.Energy + cost.Energy,
        sum.Excess + cost.Excess,
        sum.Discomfort + cost.Discomfort));

    public Cost Times(double weight) =>
        new(
            weight * LevelKw,
            weight * AboveKwh,
            weight * Fixed,
            weight * Capacity,
            weight * Energy,
            weight * Excess,
            weight * Discomfort);
}
