using Der.Home.Devices;
using Der.Home.Settings;
using Der.Protocol;

namespace Der.Simulator.Devices;

/// <summary>A roof's panels and their inverter, which give what the sky allows unless they are curtailed.</summary>
internal sealed class SolarPanels(PvSettings settings, Dice dice) : SimulatedDevice(DeviceKind.Pv, settings), IThrottleable
{
    private const double CellWarmingKPerSun = 28;
    private const double LossPerK = 0.004;

    // Shade, dirt, the roof's bearing and the inverter
    private readonly double yield = dice["yield"].Between(0.78, 0.95);
    private double limitKw = double.PositiveInfinity;

    /// <summary>What it could have given in the last step, and did not.</summary>
    public double CurtailedKw { get; private set; }

    public Task LimitToAsync(Power? limit, CancellationToken cancellationToken)
    {
        limitKw = limit?.Kilowatts ?? double.PositiveInfinity;
        return Task.CompletedTask;
    }

    protected override double Advance(in Tick tick, double otherKw)
    {
        var suns = tick.Outdoors.RoofWPerM2 / 1000;
        var cellC = tick.Outdoors.OutdoorC + (CellWarmingKPerSun * suns);
        var availableKw = settings.PeakKw * Math.Min(1, suns * yield * (1 - (LossPerK * (cellC - 25))));
        CurtailedKw = Math.Max(0, availableKw - limitKw);
        return CurtailedKw - availableKw;
    }
}
