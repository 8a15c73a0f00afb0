using Der.Grid.Elements;
using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss.Definitions;

/// <summary>What PV systems and storage have in common.</summary>
internal abstract class InverterDefinition(Origin origin, Inverter inverter) : PowerDefinition(origin, minPu: 0.9, maxPu: 1.1)
{
    private CurveDefinition? efficiency;
    private int model = 1;
    private bool isBalanced;
    private bool limitsCurrent;

    protected Inverter Inverter { get; set; } = inverter;

    public override bool Set(string name, Value value, Script script)
    {
        switch (name)
        {
            case "effcurve": efficiency = CurveDefinition.Find(script, value); break;
            case "model": model = value.Integer(1, 3); break;
            case "balanced": isBalanced = value.Boolean(); break;
            case "limitcurrent": limitsCurrent = value.Boolean(); break;
            case "controlmode": return value.Choice("gfl", "gfm") == "gfl";
            case var _ when Inverter.With(name, value) is { } changed: Inverter = changed; break;
            default: return base.Set(name, value, script);
        }

        return true;
    }

    /// <summary>By the power on the DC side, as a share of the inverter's kVA.</summary>
    protected Func<double, double> Efficiency() => efficiency?.ToFunction() ?? (_ => 1);

    protected VoltageLaw Law() => model switch
    {
        _ when isBalanced && Phases == 3 => throw DssException.Unsupported("balanced=yes"),
        1 => limitsCurrent ? new LimitedCurrentLaw(MinPu, MaxPu) : new BoundedPowerLaw(MinPu, MaxPu),
        2 => new ImpedanceLaw(),
        _ => throw DssException.Unsupported("a user-written model"),
    };
}
