using Der.Grid.Elements;
using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss.Definitions;

internal sealed class GeneratorDefinition(Origin origin) : PowerDefinition(origin, minPu: 0.9, maxPu: 1.1)
{
    private const int VoltageHoldingModel = 3;

    public static readonly Vocabulary Properties = new("""
        phases bus1 kv kw pf kvar model vminpu vmaxpu yearly daily duty -dispmode dispvalue conn status -class vpu maxkvar minkvar
        -pvfactor forceon -kva -mva -xd -xdp -xdpp -h -d -usermodel -userdata -shaftmodel -shaftdata dutystart -debugtrace
        balanced -xrdp usefuel -fuelkwh -%fuel -%reserve -refuel -dynamiceq -dynout -spectrum -basefreq enabled like -rneut -xneut
        """);

    private double kw = 1000;
    private double kvar = 60;
    private double powerFactor = 0.88;
    private (double Least, double Most) kvarRange = (-120, 120);
    private double targetPu = 1;
    private int model = 1;
    private bool isFixed;
    private bool isBalanced;
    private bool usesFuel;
    private (double Level, bool IsForcedOn) dispatch;

    public override bool Set(string name, Value value, Script script)
    {
        switch (name)
        {
            case "kw": SetPower(value.Number(), powerFactor); break;
            case "pf": SetPower(kw, value.PowerFactor()); break;
            case "kvar": SetKvar(value.Number()); break;
            case "model": model = value.Integer(1, 7); break;
            case "status": isFixed = value.Choice("variable", "fixed") == "fixed"; break;
            case "vpu": targetPu = value.Positive(); break;
            case "minkvar": kvarRange.Least = value.Number(); break;
            case "maxkvar": kvarRange.Most = value.Number(); break;
            case "dispvalue": dispatch.Level = value.Number(); break;
            case "forceon": dispatch.IsForcedOn = value.Boolean(); break;
            case "balanced": isBalanced = value.Boolean(); break;
            case "usefuel": usesFuel = value.Boolean(); break;
            case "yearly" or "daily" or "duty" when script.Shape(value) is { IsActual: true, Peak: var peak }:
                kw = peak.Real;
                SetKvar(peak.Imaginary);
                return base.Set(name, value, script);
            default: return base.Set(name, value, script);
        }

        return true;
    }

    public override void Build(Assembly assembly)
    {
        Check(assembly);
        var factor = isFixed ? 1 : assembly.Options.GeneratorMultiplier;
        var drawn = -new Complex(kw * factor, model is 4 or 5 ? kvar : kvar * factor);
        var shape = isFixed ? null : Shape(assembly);
        var hold = new VoltageHold(targetPu, kvarRange.Least, kvarRange.Most);
        AddTo(assembly, Law(), drawn, shape is null ? null : Follow, hold: model == VoltageHoldingModel ? hold : null);

        Complex Follow(TimeSpan time)
        {
            var point = shape.At(time);
            var shaped = shape.IsActual ? -point : new Complex(drawn.Real * point.Real, drawn.Imaginary * point.Imaginary);
            return model is 4 or 5 ? new Complex(shaped.Real, drawn.Imaginary) : shaped;
        }
    }

    private void Check(Assembly assembly)
    {
        if (dispatch is { Level: > 0, IsForcedOn: false })
        {
            throw DssException.Unsupported("switching on by dispvalue");
        }

        if (isBalanced && model == 7 && Phases > 1)
        {
            throw DssException.Unsupported("balanced=yes");
        }

        if (model == VoltageHoldingModel && kvarRange.Least > kvarRange.Most)
        {
            throw new DssException($"minkvar {kvarRange.Least} is above maxkvar {kvarRange.Most}");
        }

        if (usesFuel)
        {
            assembly.Circuit.SeriesErrors.Add(Origin.Error("running out of fuel is not supported in a time series"));
        }
    }

    private VoltageLaw Law() => model switch
    {
        1 or 4 => new BoundedPowerLaw(MinPu, MaxPu),
        2 => new ImpedanceLaw(),
        VoltageHoldingModel => BoundedPowerLaw.UntilCollapse,
        5 => new FixedReactiveLaw(new VoltageBand(0, MinPu, MaxPu), IsReactance: true),
        7 => new LimitedCurrentLaw(MinPu, double.PositiveInfinity),
        _ => throw DssException.Unsupported("a user-written model"),
    };

    private void SetPower(double givenKw, double givenFactor)
    {
        (kw, powerFactor, kvar) = (givenKw, givenFactor, givenKw * KvarPerKw(givenFactor));
        kvarRange = (-2 * Math.Abs(kvar), 2 * Math.Abs(kvar));
    }

    private void SetKvar(double givenKvar)
    {
        kvar = givenKvar;
        powerFactor = kw == 0 ? 1 : Math.CopySign(kw / double.Hypot(kw, kvar), kw * kvar);
        kvarRange = (-2 * Math.Abs(kvar), 2 * Math.Abs(kvar));
    }
}
