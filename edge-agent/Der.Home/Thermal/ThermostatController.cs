using Der.Home.Settings;
using Der.Protocol;

namespace Der.Home.Thermal;

internal sealed class ThermostatController(ThermostatSettings settings, ThermalModel? remembered)
    : ThermalController(settings, settings.Cools, lossMemory: TimeSpan.FromHours(2), remembered)
{
    // Heating starts this far above the minimum temperature, since a room goes on cooling for a while, and lasts for twice that.
    private const double FloorLeadK = 0.2;

    protected override bool IsLivedIn => true;

    private double FloorK => settings.HighC - settings.LowC + Math.Max(0, settings.FloorMarginK - FloorLeadK);

    public override DeviceReport? Report() => State is not { } state ? null : new ThermostatReport
    {
        Id = Id,
        Phase = settings.Phase,
        PowerKw = Dwell.IsOn ? Reportable(PowerKw) : 0,
        MaxKw = Reportable(state.Model.MaxKw, Bounds.MinKw),
        NeededKwh = Reportable(state.NeededKwh),
        CapacityKwh = Reportable(state.CapacityKwh, Bounds.MinKw),
        FloorKwh = Reportable(FloorK * state.Model.KwhPerKelvin, Bounds.MinKw),
        LossKw = Reportable(state.Model.LossKw),
        Climate = settings.Climate,
        StayOnUntil = Dwell.StayOnUntil(Moment),
        StayOffUntil = Dwell.IsOn ? null : EarliestStart(state),
    };

    protected override bool IsAtFloor(ThermalState state) =>
        state.DeficitK >= (Decision.Reason == Reason.MinimumTemperature ? FloorK - (2 * FloorLeadK) : FloorK);

    private DateTimeOffset? EarliestStart(ThermalState state)
    {
        var hoursTooFull = (state.ShortestRunKwh - state.NeededKwh) / Math.Max(state.Model.LossKw, Bounds.MinKw);
        var hasRoomAt = hoursTooFull > 0 ? Moment.Now.AddHours(Math.Min(hoursTooFull, 1)) : (DateTimeOffset?)null;
        return new[] { hasRoomAt, Dwell.StayOffUntil(Moment) }.Max();
    }
}
