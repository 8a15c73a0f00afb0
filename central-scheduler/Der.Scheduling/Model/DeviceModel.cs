using System.Runtime.CompilerServices;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Model;

/// <summary>
/// What a device may do and what that is worth. It is either a <see cref="Store"/> or an <see cref="ApplianceModel"/>.
/// </summary>
internal abstract class DeviceModel
{
    /// <summary>
    /// What the first kWh under an override is worth. It outbids any time value, and falls with every hour of delay.
    /// </summary>
    private const double OverrideValuePerKwh = 2000;

    private readonly Home? home;
    private readonly double priceWeight;
    private readonly bool overridden;

    protected DeviceModel(Device device, Scenario scenario, Horizon horizon)
    {
        Device = device;
        Horizon = horizon;
        home = device.Home is { } index ? scenario.Homes[index] : null;
        priceWeight = scenario.PriceWeight;
        overridden = device is Consumer { Override: true };
        DepartureCostPerKwh = device.PreferredKw is null || overridden ? 0 : device.DepartureCostPerKwh;
    }

    public Device Device { get; }

    public Horizon Horizon { get; }

    /// <summary>Null unless the device is a job.</summary>
    public JobTiming? Timing { get; protected init; }

    /// <summary>Zero if the device has no preferred power.</summary>
    public double DepartureCostPerKwh { get; }

    /// <summary>Only devices that belong to a home take part in fair sharing.</summary>
    public bool SharesFairly => home is not null;

    public double PastShortfallKwh => home?.PastShortfallKwh ?? 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PreferredKw(int interval) => DepartureCostPerKwh > 0 ? Device.PreferredKw!.Value[interval] : 0;

    /// <summary>
    /// The unfairness of one missing amount: half of what it adds to the square of the home's past shortfall.
    /// The sum is least when shortfall is spread evenly and goes first to homes that have borne little.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double UnfairnessOf(double missingKwh) => SharesFairly ? missingKwh * (PastShortfallKwh + (missingKwh / 2)) : 0;

    /// <summary>Scores powers that the device can follow.</summary>
    public abstract Score Evaluate(ReadOnlySpan<double> powerKw);

    /// <summary>What the objective gains for each kWh taken in an interval, and loses for each kWh given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected double ValuePerKwh(int interval)
    {
        var cost = home is null ? 0 : priceWeight * home.PricePerKwh[interval];
        if (overridden)
        {
            return (OverrideValuePerKwh / (1 + Horizon.Starts[interval])) - cost;
        }

        return (Timing?.ValuePerKwh(Horizon, interval) ?? 0) - cost;
    }
}
