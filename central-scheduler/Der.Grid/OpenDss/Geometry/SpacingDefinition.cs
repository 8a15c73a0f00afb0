using Der.Grid.Elements;
using Der.Grid.OpenDss.Definitions;
using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss.Geometry;

/// <summary>Places for conductors, which a line or a geometry fills.</summary>
internal sealed class SpacingDefinition(Origin origin) : Definition(origin)
{
    public static readonly Vocabulary Properties = new("nconds nphases x h units like");

    private double[] across = [];
    private double[] heights = [];

    public int Conductors { get; private set; } = 3;

    public int Phases { get; private set; } = 3;

    public LengthUnit Unit { get; private set; } = LengthUnit.Foot;

    public override bool Set(string name, Value value, Script script)
    {
        switch (name)
        {
            case "nconds": (Conductors, Unit) = (value.ConductorCount(), LengthUnit.Foot); break;
            case "nphases": Phases = value.ConductorCount(); break;
            case "x": across = value.Numbers(); break;
            case "h": heights = value.Numbers(); break;
            case "units": Unit = LengthUnit.Parse(value); break;
            default: return false;
        }

        return true;
    }

    /// <summary>In its own unit. What was not given is zero.</summary>
    public (double X, double Height) Place(int conductor) =>
        (across.ElementAtOrDefault(conductor), heights.ElementAtOrDefault(conductor));
}
