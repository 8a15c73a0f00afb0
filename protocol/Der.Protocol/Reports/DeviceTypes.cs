using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Der.Protocol;

/// <summary>One unbroken run, as of a dishwasher or a dryer.</summary>
public sealed record ApplianceReport : JobReport
{
    [Description("It has started, and cannot be moved any more.")]
    public bool Running { get; init; }

    [Description("The steps still to run. If there are none, it runs at maxKw.")]
    [Length(0, 100)]
    public IReadOnlyList<ProgrammeStep> Profile { get; init; } = [];
}

public sealed record ProgrammeStep
{
    [Range(0.001, 48)]
    public required double Hours { get; init; }

    [Range(0, Bounds.MaxKw)]
    public required double PowerKw { get; init; }
}

public sealed record CarReport : JobReport, IHasRules
{
    [Description("The least it can charge at, usually 6 A on each phase. Below this it can only pause.")]
    [Range(0, Bounds.MaxKw)]
    public double MinKw { get; init; }

    [Description("A higher power, to be used only if maxKw cannot meet the deadline.")]
    [Range(Bounds.MinKw, Bounds.MaxKw)]
    public double? FastKw { get; init; }

    string? IHasRules.FindFault() => MinKw > MaxKw || FastKw < MaxKw ? "minKw, maxKw and fastKw must rise in that order." : null;
}

public sealed record WaterHeaterReport : JobReport
{
    [Description("The energy that takes it from the bottom of its temperature band to the top.")]
    [Range(0.001, Bounds.MaxKwh)]
    public required double CapacityKwh { get; init; }

    [Description("The mean power that holds its temperature, including the hot water that is drawn.")]
    [Range(0, Bounds.MaxKw)]
    public required double LossKw { get; init; }

    [Description("Extra energy wanted by the deadline, for a hygiene cycle above the band.")]
    [Range(0, Bounds.MaxKwh)]
    public double HygieneKwh { get; init; }
}

public enum Climate
{
    Heating = 1,
    Cooling = 2,
}

/// <summary>Something kept within a temperature band: a room or a fridge.</summary>
public sealed record ThermostatReport : ConsumerReport, IHasRules
{
    [Description("The energy that takes it across its temperature band.")]
    [Range(0.001, Bounds.MaxKwh)]
    public required double CapacityKwh { get; init; }

    [Description("The mean power that holds its temperature.")]
    [Range(0, Bounds.MaxKw)]
    public required double LossKw { get; init; }

    [Description("The neededKwh at which it reaches its minimum temperature. No plan takes it further.")]
    [Range(0, Bounds.MaxKwh)]
    public double? FloorKwh { get; init; }

    [Description("How lossKw follows the outdoor temperature. Absent if it does not, as for a fridge.")]
    public Climate? Climate { get; init; }

    string? IHasRules.FindFault() => FloorKwh < CapacityKwh ? "floorKwh must not be less than capacityKwh." : null;
}

public sealed record BatteryReport : ConsumerReport, IHasRules
{
    [Range(0.001, Bounds.MaxKwh)]
    public required double CapacityKwh { get; init; }

    [Range(0, Bounds.MaxKw)]
    public required double DischargeKw { get; init; }

    [Description("The share that is left after charging, and again after discharging.")]
    [Range(0.5, 1)]
    public double Efficiency { get; init; } = 1;

    [Description("The energy that must stay in it.")]
    [Range(0, Bounds.MaxKwh)]
    public double ReserveKwh { get; init; }

    [Description("The room that must stay free.")]
    [Range(0, Bounds.MaxKwh)]
    public double HeadroomKwh { get; init; }

    string? IHasRules.FindFault() => NeededKwh > CapacityKwh || ReserveKwh + HeadroomKwh > CapacityKwh
        ? "neither neededKwh nor reserveKwh plus headroomKwh may exceed capacityKwh."
        : null;
}

public sealed record PvReport : DeviceReport
{
    [Range(Bounds.MinKw, Bounds.MaxKw)]
    public required double PeakKw { get; init; }

    [Description("Whether its output can be limited.")]
    public bool Curtailable { get; init; } = true;
}
