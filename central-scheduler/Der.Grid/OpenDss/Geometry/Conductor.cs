namespace Der.Grid.OpenDss.Geometry;

/// <summary>A bare wire, or the core of a cable. Lengths are in metres, and resistances in ohms per metre.</summary>
/// <param name="CapacitanceRadius">Differs from the radius only for a bundle.</param>
internal sealed record Conductor(double DcOhms, double AcOhms, double MeanRadius, double Radius, double CapacitanceRadius)
{
    public Screen? Screen { get; init; }
}

/// <summary>The earthed strands or tape around a cable's insulation, as one equivalent conductor.</summary>
/// <param name="Radius">From the middle of the core to the middle of the screen.</param>
/// <param name="Strands">Null for a tape.</param>
internal sealed record Screen(double Ohms, double MeanRadius, double Radius, int? Strands, double FaradsPerMetre)
{
    /// <summary>The geometric mean distance to a conductor whose middle is this far from the cable's.</summary>
    public double DistanceTo(double metres) =>
        Strands is { } count ? metres * Math.Pow(1 - Math.Pow(Radius / metres, count), 1.0 / count) : metres;
}

/// <summary>A place in a line's cross-section, in metres.</summary>
internal readonly record struct Position(double X, double Height)
{
    /// <summary>Its mirror image in the surface of the ground.</summary>
    public Position Image => new(X, -Height);

    public double DistanceTo(Position other) => double.Hypot(X - other.X, Height - other.Height);
}
