using OxyPlot;

namespace Der.Tables.Charts;

/// <summary>
/// The page's style sheet decides how things look, so that they follow the light or dark theme. OxyPlot knows only
/// colours, so each class of the style sheet passes through it as a colour of its own.
/// </summary>
internal static class Ink
{
    private static readonly string[] Palette = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh"];
    private static readonly string[] Classes = ["grid", "axis", "background", "baseline", "main", "limit", .. Palette];

    public static OxyColor Grid => Encode("grid");

    public static OxyColor Axis => Encode("axis");

    public static OxyColor Of(LineRole role) => Encode(role.ToString().ToLowerInvariant());

    /// <summary>For sets that are all of the same standing.</summary>
    public static OxyColor Numbered(int index) => Encode(Palette[index % Palette.Length]);

    public static OxyColor Pale(OxyColor colour) => OxyColor.FromRgb(0, 1, colour.B);

    public static string ClassOf(OxyColor colour) =>
        (Classes.ElementAtOrDefault(colour.B) ?? "axis") + (colour.G == 1 ? " pale" : "");

    private static OxyColor Encode(string name) => OxyColor.FromRgb(0, 0, (byte)Array.IndexOf(Classes, name));
}
