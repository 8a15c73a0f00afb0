using OxyPlot;

namespace Der.Tables.Charts;

/// <summary>
/// The page's style sheet decides how things look, so that they follow the light or dark theme. OxyPlot knows only
/// colours, so each class of the style sheet passes through it as a colour of its own.
/// </summary>
internal static class Ink
{
    private static readonly string[] Classes = ["grid", "axis", "background", "baseline", "main", "limit"];

    public static OxyColor Grid => Encode("grid");

    public static OxyColor Axis => Encode("axis");

    public static OxyColor Of(LineRole role) => Encode(ClassOf(role));

    public static string ClassOf(LineRole role) => role.ToString().ToLowerInvariant();

    public static string ClassOf(OxyColor colour) => Classes.ElementAtOrDefault(colour.B) ?? "axis";

    private static OxyColor Encode(string name) => OxyColor.FromRgb(0, 0, (byte)Array.IndexOf(Classes, name));
}
