using Der.Grid.Controls;
using Der.Grid.Elements;
using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss.Definitions;

internal sealed class CapacitorControlDefinition(Origin origin) : Definition(origin)
{
    public static readonly Vocabulary Properties = new("""
        element terminal capacitor type ptratio ctratio onsetting offsetting delay voltoverride vmax vmin delayoff -deadtime
        ctphase ptphase vbus -eventlog usermodel -userdata pctminkvar -reset controlsignal -basefreq enabled like
        """);

    private CapacitorControl settings = new(origin) { Element = 0 };
    private Value? capacitorName;
    private Value? elementName;
    private int terminal;
    private (double? On, double? Off) thresholds;
    private BusReference? overrideBus;
    private double leastKvarShare = 0.5;
    private LoadShapeDefinition? signal;

    public override bool Set(string name, Value value, Script script)
    {
        switch (name)
        {
            case "element": elementName = value; break;
            case "terminal": terminal = value.Integer(1, TransformerDesign.MaxWindings) - 1; break;
            case "capacitor": capacitorName = value; break;
            case "onsetting": thresholds.On = value.Number(); break;
            case "offsetting": thresholds.Off = value.Number(); break;
            case "vbus": overrideBus = value.IsNone ? null : BusReference.Parse(value); break;
            case "pctminkvar": leastKvarShare = value.Percent(); break;
            case "controlsignal": signal = script.Shape(value); break;
            case "usermodel": return value.IsNone;
            default: settings = With(name, value); break;
        }

        return true;
    }

    public override void Build(Assembly assembly)
    {
        var name = capacitorName ?? throw new DssException("capacitor is missing");
        var capacitor = assembly.Script.Find<CapacitorDefinition>("Capacitor", name);
        var isByClock = settings.Trigger is CapacitorTrigger.TimeOfDay or CapacitorTrigger.Signal;
        var watched = elementName is { } written ? assembly.Script.Find<ElementDefinition>(written.Text)
            : isByClock ? capacitor
            : throw new DssException("element is missing");
        if (assembly.IndexOf(capacitor) is not { } index || watched is not { IsEnabled: true, IsFaulty: false }
            || !assembly.Options.ControlsAct)
        {
            return;
        }

        var isPowerFactor = settings.Trigger == CapacitorTrigger.PowerFactor;
        var stepKvar = capacitor.TotalKvar / assembly.Circuit.Elements[index].Settings.Length;
        assembly.Circuit.Controls.Add(settings with
        {
            Origin = Origin,
            Element = index,
            OnSetting = isPowerFactor ? OnScaleToTwo(thresholds.On ?? 0.95) : thresholds.On ?? 300,
            OffSetting = isPowerFactor ? OnScaleToTwo(thresholds.Off ?? -0.95) : thresholds.Off ?? 200,
            VoltageSensors = VoltageSensors(assembly, watched, capacitor),
            Meter = isByClock || settings.Trigger == CapacitorTrigger.Voltage ? null : (Meter(assembly, watched), terminal),
            LeastKvar = (leastKvarShare * capacitor.TotalKvar, stepKvar / 2),
            Signal = settings.Trigger == CapacitorTrigger.Signal ? Required(signal?.ToShape(), "controlsignal") : null,
        });
    }

    private static double OnScaleToTwo(double powerFactor) => Math.Abs(powerFactor) <= 1
        ? (powerFactor < 0 ? 2 + powerFactor : powerFactor)
        : throw new DssException($"the setting {powerFactor} is not a power factor");

    private static int Meter(Assembly assembly, ElementDefinition watched) =>
        assembly.IndexOf(watched) ?? throw DssException.Unsupported($"measuring the current of {watched.Origin.Name}");

    private static CapacitorTrigger Trigger(Value value) =>
        value.Choice("current", "voltage", "kvar", "time", "pf", "powerfactor", "follow") switch
        {
            "current" => CapacitorTrigger.Current,
            "voltage" => CapacitorTrigger.Voltage,
            "kvar" => CapacitorTrigger.Kvar,
            "time" => CapacitorTrigger.TimeOfDay,
            "follow" => CapacitorTrigger.Signal,
            _ => CapacitorTrigger.PowerFactor,
        };

    private CapacitorControl With(string name, Value value) => name switch
    {
        "type" => settings with { Trigger = Trigger(value) },
        "ptratio" => settings with { VoltageRatio = value.Positive() },
        "ctratio" => settings with { CurrentRatio = value.Positive() },
        "ptphase" => settings with { VoltagePhase = value.Phase() },
        "ctphase" => settings with { CurrentPhase = value.Phase() },
        "delay" => settings with { OnDelaySeconds = value.NotNegative() },
        "delayoff" => settings with { OffDelaySeconds = value.NotNegative() },
        "voltoverride" => settings with { VoltageOverrides = value.Boolean() },
        "vmin" => settings with { MinVolts = value.Number() },
        _ => settings with { MaxVolts = value.Number() },
    };

    // A single sensor on a delta bank lies between two phases.
    private NodePair[] VoltageSensors(Assembly assembly, ElementDefinition watched, CapacitorDefinition capacitor)
    {
        var bus = watched.BusAt(terminal) ?? throw new DssException($"{watched.Origin.Name} has no terminal {terminal + 1}");
        var sensed = settings.Trigger == CapacitorTrigger.Voltage ? bus : overrideBus ?? bus;
        var nodes = sensed.ExistingNodes(assembly.Circuit, watched.Phases);
        var isLineToLine = capacitor.IsDelta && settings.VoltagePhase.Number > 0 && nodes.Length > 1;
        return [.. nodes.Select((node, phase) =>
            new NodePair(node, isLineToLine ? nodes[(phase + 1) % nodes.Length] : Terminal.Ground))];
    }
}
