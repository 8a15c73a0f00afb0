using Der.Home.Settings;

namespace Der.Home.Thermal;

/// <summary>A temperature, as the energy that the scheduler thinks in.</summary>
/// <param name="DeficitK">The distance from the end of the band at which the device stops.</param>
internal sealed record ThermalState(ThermalModel Model, double DeficitK, ThermalSettings Settings)
{
    public double NeededKwh => Math.Max(0, DeficitK) * Model.KwhPerKelvin;

    public double CapacityKwh => (Settings.HighC - Settings.LowC) * Model.KwhPerKelvin;

    /// <summary>Starting with less need than this would reach the end of the band within the minimum on time.</summary>
    public double ShortestRunKwh => Math.Clamp((Model.MaxKw - Model.LossKw) * Settings.MinOnTime.TotalHours, 0, CapacityKwh / 2);
}
