using Der.Grid.Elements;
using Der.Grid.OpenDss.Definitions;
using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss.Geometry;

/// <summary>A bare wire. Of each pair of values that imply each other, the first one given also sets the second.</summary>
internal class WireDefinition(Origin origin) : Definition(origin)
{
    protected const string WireProperties =
        "rdc rac runits gmrac gmrunits radius radunits normamps emergamps diam -seasons -ratings capradius like";

    /// <summary>The geometric mean radius of a solid round wire, over its radius.</summary>
    protected const double SolidShare = 0.7788;

    private const double AcOverDc = 1.02;

    public static readonly Vocabulary Properties = new(WireProperties);

    private (double Dc, double Ac)? ohms;
    private (double Mean, double Outer)? radii;
    private double? capacitanceRadius;

    public double? RatedAmps { get; private set; }

    protected LengthUnit OhmsUnit { get; private set; }

    protected LengthUnit MeanRadiusUnit { get; private set; }

    protected LengthUnit RadiusUnit { get; private set; }

    /// <summary>Finds a wire or cable for one of the properties wire, cncable and tscable, or for their plurals.</summary>
    public static WireDefinition Find(Script script, string property, Value name) =>
        script.Find<WireDefinition>(property[0] switch { 'w' => "WireData", 'c' => "CNData", _ => "TSData" }, name);

    public override bool Set(string name, Value value, Script script)
    {
        switch (name)
        {
            case "rdc": ohms = (value.NotNegative(), ohms?.Ac ?? value.Number() * AcOverDc); break;
            case "rac": ohms = (ohms?.Dc ?? value.Number() / AcOverDc, value.NotNegative()); break;
            case "gmrac": radii = (value.Positive(), radii?.Outer ?? value.Number() / SolidShare); break;
            case "radius": SetRadius(value.Positive()); break;
            case "diam": SetRadius(value.Positive() / 2); break;
            case "capradius": capacitanceRadius = value.Positive(); break;
            case "runits": OhmsUnit = LengthUnit.Parse(value); break;
            case "gmrunits":
                (MeanRadiusUnit, RadiusUnit) = (LengthUnit.Parse(value), RadiusUnit.Or(LengthUnit.Parse(value)));
                break;
            case "radunits":
                (RadiusUnit, MeanRadiusUnit) = (LengthUnit.Parse(value), MeanRadiusUnit.Or(LengthUnit.Parse(value)));
                break;
            case "normamps": RatedAmps = value.Number(); break;
            case "emergamps": RatedAmps ??= value.Number() / 1.5; break;
            default: return false;
        }

        return true;
    }

    public virtual Conductor ToConductor()
    {
        var (dcOhms, acOhms) = ohms ?? throw Lacks("rac or rdc");
        var (mean, outer) = radii ?? throw Lacks("gmrac, radius or diam");
        return new Conductor(
            dcOhms / OhmsUnit.ToMetres(1),
            acOhms / OhmsUnit.ToMetres(1),
            MeanRadiusUnit.ToMetres(mean),
            RadiusUnit.ToMetres(outer),
            RadiusUnit.ToMetres(capacitanceRadius ?? outer));
    }

    protected DssException Lacks(string property) => new($"{Origin.Name} has no {property}");

    private void SetRadius(double radius)
    {
        radii = (radii?.Mean ?? SolidShare * radius, radius);
        capacitanceRadius ??= radius;
    }
}
