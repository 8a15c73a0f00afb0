using System.Text.Json;
using System.Text.Json.Serialization;
using Der.Home;
using Der.Home.Control;
using Der.Home.Costs;
using Der.Home.Limits;
using Der.Protocol;
using Der.Tariffs;

namespace Der.Agent.Household;

/// <summary>What the household is shown.</summary>
internal sealed record HomeState(
    double? ImportLimitKw,
    ContactorState Contactor,
    IReadOnlyList<Alarm> Alarms,
    IReadOnlyDictionary<string, DeviceState> Devices,
    BillState? Bill,
    BillState? LastBill)
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    public static byte[] Encode(HomeStep step, HomeMemory memory, HomeBill? bill)
    {
        var devices = step.Decisions.ToDictionary(decision => decision.DeviceId, decision => new DeviceState(
            Rounded(decision.Setpoint?.Kilowatts),
            decision.Reason,
            decision.Phases,
            memory.Overrides.GetValueOrDefault(decision.DeviceId),
            memory.Writes?.ByDevice.GetValueOrDefault(decision.DeviceId) ?? 0));
        var state = new HomeState(
            Rounded(step.ImportLimitKw), step.Contactor, step.Alarms, devices, Of(bill), Of(memory.LastBill));
        return JsonSerializer.SerializeToUtf8Bytes(state, Json);
    }

    private static double? Rounded(double? kw) => kw is { } value ? Math.Round(value, 3) : null;

    private static BillState? Of(HomeBill? month) => month is not { Bill: var bill } ? null : new BillState(
        month.MonthStart,
        month.Currency,
        bill.Charges,
        bill.EnergyKwh,
        bill.EstimatedKwh,
        Math.Round(bill.Coverage, 4),
        bill.BilledPeaksKw);
}

internal sealed record DeviceState(double? SetpointKw, Reason Reason, int? Phases, DeviceOverride? Override, int WritesToday);

internal sealed record BillState(
    DateTimeOffset MonthStart,
    string Currency,
    Charges Charges,
    decimal EnergyKwh,
    decimal EstimatedKwh,
    double Coverage,
    IReadOnlyList<double> PeaksKw);
