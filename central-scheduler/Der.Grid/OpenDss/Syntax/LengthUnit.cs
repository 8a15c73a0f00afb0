namespace Der.Grid.OpenDss.Syntax;

/// <summary>The default is no unit, with which nothing is converted.</summary>
internal readonly record struct LengthUnit(double? Metres)
{
    public static LengthUnit None => default;

    public static LengthUnit Foot => new(0.3048);

    public static LengthUnit Kilofoot => new(304.8);

    public static LengthUnit Parse(Value value) => new(value.Text.ToLowerInvariant() switch
    {
        ['n', 'o', ..] => null,
        ['m', 'i', ..] => 1609.344,
        ['k', 'f', ..] => 304.8,
        ['k', 'm', ..] => 1000,
        "m" or ['m', 'e', ..] => 1,
        ['f', 't', ..] or "feet" => 0.3048,
        ['i', 'n', ..] => 0.0254,
        ['c', 'm', ..] => 0.01,
        ['m', 'm', ..] => 0.001,
        _ => throw new DssException($"{value.Quoted} is not one of mi, kft, km, m, ft, in, cm, mm, none"),
    });

    /// <summary>How many of the other unit make one of this.</summary>
    public double In(LengthUnit other) => Metres / other.Metres ?? 1;

    public LengthUnit Or(LengthUnit fallback) => Metres is null ? fallback : this;

    public double ToMetres(double length) => length * (Metres ?? 1);
}
