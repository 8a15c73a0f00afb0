using Der.Home.Devices;
using Der.Protocol;

namespace Der.Home.Control;

/// <summary>Everything that one step decides from, frozen before it starts.</summary>
/// <param name="GridKw">Null while the meter is silent.</param>
internal sealed record HomeSnapshot(
    Moment Moment,
    double? GridKw,
    IReadOnlyList<DeviceReading> Devices,
    HomePlan? Plan,
    HomeLimits? Limits);

/// <summary>Null is unknown, which is also the default.</summary>
internal readonly record struct DeviceReading
{
    public double? PowerKw { get; init; }

    public double? TemperatureC { get; init; }

    public double? StateOfCharge { get; init; }

    public JobRequest? Job { get; init; }
}
