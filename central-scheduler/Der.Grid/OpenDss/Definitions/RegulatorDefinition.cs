using Der.Grid.Controls;
using Der.Grid.Elements;
using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss.Definitions;

internal sealed class RegulatorDefinition(Origin origin) : Definition(origin)
{
    public static readonly Vocabulary Properties = new("""
        transformer winding vreg band ptratio ctprim r x bus delay reversible revvreg revband revr revx -tapdelay -debugtrace
        maxtapchange inversetime tapwinding vlimit ptphase revthreshold revdelay revneutral -eventlog remoteptratio tapnum -reset
        ldc_z rev_z cogen -basefreq enabled like
        """);

    private Regulator settings = new(origin) { Element = 0 };
    private Value? transformerName;
    private BusReference? remoteBus;
    private bool isReversible;
    private bool hasCogeneration;

    public override bool Set(string name, Value value, Script script)
    {
        switch (name)
        {
            case "transformer": transformerName = value; break;
            case "bus": remoteBus = value.IsNone ? null : BusReference.Parse(value); break;
            case "reversible": isReversible = value.Boolean(); break;
            case "cogen": hasCogeneration = value.Boolean(); break;
            case "tapnum": FindTransformer(script).SetTapStep(settings.TapWinding, value.Integer(-100_000, 100_000)); break;
            default: settings = With(name, value); break;
        }

        return true;
    }

    public override void Build(Assembly assembly)
    {
        if (assembly.IndexOf(FindTransformer(assembly.Script)) is not { } index)
        {
            return;
        }

        var transformer = (Transformer)assembly.Circuit.Elements[index];
        if (Math.Max(settings.SensedWinding, settings.TapWinding) is var last && last >= transformer.Windings.Length)
        {
            throw new DssException($"{transformer.Origin.Name} has no winding {last + 1}");
        }

        assembly.Circuit.Controls.Add(settings with
        {
            Origin = Origin,
            Element = index,
            MaxStepsPerMove = assembly.Options.ControlsAct ? settings.MaxStepsPerMove : 0,
            RemoteSensors = remoteBus is null ? null : RemoteSensors(assembly, remoteBus, transformer),
            WhenReversed = hasCogeneration ? ReverseBehaviour.Cogeneration
                : isReversible ? ReverseBehaviour.RegulateOtherSide
                : ReverseBehaviour.Ignore,
        });
    }

    private static int Winding(Value value) => value.Integer(1, TransformerDesign.MaxWindings) - 1;

    private static RegulatorTarget With(RegulatorTarget target, string name, Value value) => name switch
    {
        "vreg" => target with { Volts = value.Positive() },
        "band" => target with { BandVolts = value.NotNegative() },
        "r" => target with { CompensatorVolts = new(value.Number(), target.CompensatorVolts.Imaginary) },
        "x" => target with { CompensatorVolts = new(target.CompensatorVolts.Real, value.Number()) },
        _ => target with { CompensatorMagnitudeVolts = value.Number() },
    };

    private Regulator With(string name, Value value) => name switch
    {
        "winding" => settings with { SensedWinding = Winding(value), TapWinding = Winding(value) },
        "tapwinding" => settings with { TapWinding = Winding(value) },
        "ptratio" => settings with { VoltageRatio = value.Positive(), RemoteVoltageRatio = value.Positive() },
        "remoteptratio" => settings with { RemoteVoltageRatio = value.Positive() },
        "ctprim" => settings with { RatedAmps = value.Positive() },
        "ptphase" => settings with { Phase = value.Phase() },
        "delay" => settings with { DelaySeconds = value.NotNegative() },
        "inversetime" => settings with { HasInverseDelay = value.Boolean() },
        "maxtapchange" => settings with { MaxStepsPerMove = value.Integer(0, 100_000) },
        "vlimit" => settings with { LimitVolts = value.Number() is > 0 and var volts ? volts : double.PositiveInfinity },
        "revthreshold" => settings with { ReverseThresholdKw = value.Number() },
        "revdelay" => settings with { ReverseDelaySeconds = value.NotNegative() },
        "revneutral" => settings with { GoesNeutralWhenReversed = value.Boolean() },
        ['r', 'e', 'v', .. var ofTarget] => settings with { Reverse = With(settings.Reverse, ofTarget, value) },
        _ => settings with { Forward = With(settings.Forward, name, value) },
    };

    private TransformerDefinition FindTransformer(Script script) =>
        script.Find<TransformerDefinition>("Transformer", transformerName ?? throw new DssException("transformer is missing"));

    private NodePair[] RemoteSensors(Assembly assembly, BusReference bus, Transformer transformer)
    {
        var nodes = bus.ExistingNodes(assembly.Circuit, transformer.Phases);
        var isDelta = transformer.Windings[settings.SensedWinding].IsDelta && nodes.Length > 1;
        return [.. nodes.Select((node, phase) => new NodePair(
            node, isDelta ? nodes[(phase + transformer.DeltaDirection + nodes.Length) % nodes.Length] : Terminal.Ground))];
    }
}
