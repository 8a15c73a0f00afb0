namespace Der.Tariffs;

/// <summary>
/// What it is worth to a home to have load withheld. The deeper the cut, as a share of the home's annual peak, the dearer the
/// last kW. This is a modelled loss of welfare and never part of a bill.
/// </summary>
/// <param name="LostLoadPerKwh">The price of the last kW of a complete cut.</param>
/// <param name="Steepness">Above zero. Low for a flexible home.</param>
public sealed record CutLoadValue(double LostLoadPerKwh = 5, double Steepness = 8)
{
    /// <summary>The price that the curve would level off at.</summary>
    public double CeilingPerKwh => LostLoadPerKwh / (1 - Math.Exp(-Steepness));

    /// <param name="depth">The cut as a share of the peak.</param>
    public double MarginalPerKwh(double depth) => CeilingPerKwh * (1 - Math.Exp(-Steepness * depth));

    /// <summary>The whole loss in an hour: the marginal price summed over the cut.</summary>
    public double PerHour(double cutKw, double peakKw) =>
        cutKw > 0 && peakKw > 0
            ? CeilingPerKwh * (cutKw - (peakKw / Steepness * (1 - Math.Exp(-Steepness * cutKw / peakKw))))
            : 0;
}
