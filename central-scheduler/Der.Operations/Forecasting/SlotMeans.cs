namespace Der.Operations.Forecasting;

/// <summary>A mean for each half hour of the day, fed with five-minute values, in which older days count for less.</summary>
internal sealed class SlotMeans
{
    /// <summary>The weight of one day's values in a slot.</summary>
    public const double WeightOfADay = 6;

    // Six values a day, so a day's weight halves in about four days.
    private const double Retention = 0.97;

    private readonly double[] sums = new double[Conditions.SlotsPerDay];
    private readonly double[] weights = new double[Conditions.SlotsPerDay];

    public void Add(int slot, double value)
    {
        sums[slot] = (sums[slot] * Retention) + value;
        weights[slot] = (weights[slot] * Retention) + 1;
    }

    /// <summary>Null if the slot has had no value.</summary>
    public double? Mean(int slot) => weights[slot] > 0 ? sums[slot] / weights[slot] : null;

    /// <summary>The mean with the neighbouring slots at half weight, since nobody showers at the same minute every day.</summary>
    /// <param name="priorWeight">How many values <paramref name="prior"/> counts for.</param>
    public double Smoothed(int slot, double prior, double priorWeight)
    {
        var (before, after) = ((slot + sums.Length - 1) % sums.Length, (slot + 1) % sums.Length);
        var sum = sums[slot] + ((sums[before] + sums[after]) / 2);
        var weight = weights[slot] + ((weights[before] + weights[after]) / 2);
        return (sum + (prior * priorWeight)) / (weight + priorWeight);
    }
}
