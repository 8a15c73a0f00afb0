using System.Collections.Immutable;
using Der.Grid.Elements;
using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss.Geometry;

/// <summary>A single-core cable, screened by concentric neutral strands or by a copper tape.</summary>
internal sealed class CableDefinition(Origin origin, bool hasStrands) : WireDefinition(origin)
{
    private const string InsulationProperties = "epsr inslayer diains diacable";

    /// <summary>Copper at 50 °C.</summary>
    private const double TapeOhmMetres = 2.3718e-8;

    public static readonly Vocabulary StrandedProperties = new(
        $"k diastrand gmrstrand rstrand {InsulationProperties} {WireProperties}");
    public static readonly Vocabulary TapedProperties = new(
        $"diashield tapelayer tapelap {InsulationProperties} {WireProperties}");

    private ImmutableDictionary<string, double> sizes = ImmutableDictionary<string, double>.Empty;
    private int strands = 2;
    private double tapeOverlap = 0.2;
    private double relativePermittivity = 2.3;

    public override bool Set(string name, Value value, Script script)
    {
        switch (name)
        {
            case "k": strands = value.Integer(1, 1000); break;
            case "tapelap": tapeOverlap = value.Percent(); break;
            case "epsr": relativePermittivity = value.Positive(); break;
            case "diastrand" or "gmrstrand" or "rstrand" or "diashield" or "tapelayer" or "inslayer" or "diains" or "diacable":
                sizes = sizes.SetItem(name, value.Positive());
                break;
            default: return base.Set(name, value, script);
        }

        return true;
    }

    public override Conductor ToConductor()
    {
        var (outer, thickness) = (Metres("diains") / 2, Metres("inslayer"));
        if (thickness >= outer)
        {
            throw new DssException($"the inslayer of {Origin.Name} must be less than half its diains");
        }

        var farads = Math.Tau * CrossSection.Permittivity * relativePermittivity / Math.Log(outer / (outer - thickness));
        return base.ToConductor() with { Screen = hasStrands ? Strands(farads) : Tape(farads) };
    }

    private Screen Strands(double farads)
    {
        var radius = (Metres("diacable") - Metres("diastrand")) / 2;
        var ofStrand = MeanRadiusUnit.ToMetres(sizes.GetValueOrDefault("gmrstrand", SolidShare * Size("diastrand") / 2));
        var meanRadius = radius * Math.Pow(ofStrand * strands / radius, 1.0 / strands);
        return new Screen(Size("rstrand") / OhmsUnit.ToMetres(1) / strands, meanRadius, radius, strands, farads);
    }

    private Screen Tape(double farads)
    {
        var (diameter, thickness) = (Metres("diashield"), Metres("tapelayer"));
        var area = Math.PI * diameter * thickness * Math.Sqrt(0.5 / (1 - tapeOverlap));
        var radius = (diameter - thickness) / 2;
        return new Screen(TapeOhmMetres / area, radius, radius, Strands: null, farads);
    }

    private double Size(string property) => sizes.TryGetValue(property, out var size) ? size : throw Lacks(property);

    private double Metres(string property) => RadiusUnit.ToMetres(Size(property));
}
