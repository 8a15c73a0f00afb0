using Der.Home.Settings;
using Der.Simulator.Outdoors;
using Der.Simulator.Scenarios;

namespace Der.Simulator.Devices;

/// <summary>
/// An air-to-water heat pump and its house. Heat passes from the radiators to the rooms, which trade it with the walls and
/// floors and lose it to the outdoors.
/// </summary>
internal sealed class HeatPump : Heater
{
    private const double FlowC = 45;
    private const double EvaporatorDropK = 5;
    private const double CarnotShare = 0.45;
    private const double RadiatorHours = 0.2;
    private const double OccupantsKw = 0.2;
    private const double SunnyWindowsM2 = 3;
    private const double WinterGainsKw = 0.6;

    // What reaches the rooms of the household's own electricity is taken as steady.
    private const double AppliancesKw = 0.3;

    private readonly double ratedKw;
    private readonly double lossKwPerK;
    private readonly double roomKwhPerK;
    private readonly double fabricKwhPerK;
    private readonly double fabricKwPerK;
    private double fabricC;
    private double radiatorsKwh;

    public HeatPump(ThermostatSettings settings, HeatPumpMix mix, Dice dice)
        : base(DeviceKind.HeatPump, settings, dice)
    {
        ratedKw = mix.PowerKw;
        fabricC = (settings.LowC + settings.HighC) / 2;

        var winterC = Outdoors.Climate.Of(Season.Winter).MeanC;
        var winterHeatKw = mix.WinterKwhPerDay * dice["size"].Between(0.8, 1.2) / 24 * Cop(winterC);
        lossKwPerK = (winterHeatKw + WinterGainsKw) / (fabricC - winterC);

        // From a light timber house to a heavy brick one
        roomKwhPerK = lossKwPerK * dice["room"].Between(8, 14);
        fabricKwhPerK = lossKwPerK * dice["fabric"].Between(30, 80);
        fabricKwPerK = lossKwPerK * dice["coupling"].Between(3, 6);
    }

    // A power factor of 0.95
    public override double KvarPerKw => 0.33;

    /// <summary>The heat delivered for each unit of electricity.</summary>
    public static double Cop(double outdoorC) =>
        CarnotShare * (FlowC + 273.15) / Math.Max(20, FlowC - outdoorC + EvaporatorDropK);

    protected override double Advance(in Tick tick, double otherKw)
    {
        var kw = Regulate() ? ratedKw : 0;
        var radiatedKw = radiatorsKwh / RadiatorHours;
        var gainsKw = OccupantsKw + AppliancesKw + (SunnyWindowsM2 * tick.Outdoors.RoofWPerM2 / 1000);
        var intoFabricKw = fabricKwPerK * (TrueC - fabricC);
        var lostKw = lossKwPerK * (TrueC - tick.Outdoors.OutdoorC);

        radiatorsKwh += ((kw * Cop(tick.Outdoors.OutdoorC)) - radiatedKw) * tick.Hours;
        fabricC += intoFabricKw * tick.Hours / fabricKwhPerK;
        TrueC += (radiatedKw + gainsKw - intoFabricKw - lostKw) * tick.Hours / roomKwhPerK;
        return kw;
    }
}
