using NodaTime;

namespace Der.Operations.Rebates;

/// <summary>What one home's devices have offered in one month.</summary>
public sealed record RebateClaim(string Home, YearMonth Month, IReadOnlyDictionary<string, DeviceClaim> Devices);

/// <param name="ValueHours">A job's marginal values, each times the hours for which its plan was in force.</param>
/// <param name="ValueKwh">The same values with notice capped, each times the energy that the job took meanwhile.</param>
/// <param name="BatteryKwhHours">The capacity that a battery offered, times the hours for which it did.</param>
public sealed record DeviceClaim(double ValueHours, double ValueKwh, double BatteryKwhHours)
{
    internal DeviceClaim Plus(DeviceClaim? other) => other is null
        ? this
        : new(ValueHours + other.ValueHours, ValueKwh + other.ValueKwh, BatteryKwhHours + other.BatteryKwhHours);
}
