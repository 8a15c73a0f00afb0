using Der.Home.Devices;
using Der.Home.Settings;
using Der.Protocol;

namespace Der.Simulator.Devices;

/// <summary>A home battery. Left alone, it stores the home's surplus and covers its demand, whatever that is for.</summary>
internal sealed class Battery(BatterySettings settings, Dice dice)
    : SimulatedDevice(DeviceKind.Battery, settings), IChargeGauge, IBatteryInverter
{
    // Over the last tenth, charging slows to a fifth of the rating.
    private const double TaperShare = 0.1;
    private const double FinalPowerShare = 0.2;

    private readonly double efficiency = dice["efficiency"].Between(0.92, 0.96);
    private double charge = settings.MinStateOfCharge + dice["start"].Between(0, 0.3);
    private Power? setpoint;

    public double? StateOfCharge => IsSensorSilent ? null : Math.Round(charge, 3);

    public override double? State => charge;

    public Task SetPowerAsync(Power? power, CancellationToken cancellationToken)
    {
        setpoint = power;
        return Task.CompletedTask;
    }

    protected override double Advance(in Tick tick, double otherKw)
    {
        var room = Math.Max(0, 1 - charge);
        var acceptedKw = settings.ChargeKw * double.Lerp(FinalPowerShare, 1, Math.Min(1, room / TaperShare));
        var fillingKw = room * settings.CapacityKwh / efficiency / tick.Hours;
        var emptyingKw = Math.Max(0, charge - settings.MinStateOfCharge) * settings.CapacityKwh * efficiency / tick.Hours;

        var wantedKw = setpoint?.Kilowatts ?? -otherKw;
        var kw = Math.Clamp(wantedKw, -Math.Min(settings.DischargeKw, emptyingKw), Math.Min(acceptedKw, fillingKw));
        charge += (kw > 0 ? kw * efficiency : kw / efficiency) * tick.Hours / settings.CapacityKwh;
        return kw;
    }
}
