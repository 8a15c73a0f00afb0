using System.Globalization;
using System.Net;
using System.Text;
using OxyPlot;

namespace Der.Tables.Charts;

/// <summary>Takes OxyPlot's drawing as SVG elements with classes, where its own exporter would fix the colours.</summary>
internal sealed class SvgCanvas(StringBuilder svg) : ClippingRenderContext
{
    private const double LetterWidthPerSize = 0.56;

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode mode, double[] dashes, LineJoin join)
    {
        if (stroke.IsInvisible() || thickness <= 0)
        {
            return;
        }

        svg.Append(CultureInfo.InvariantCulture, $"<polyline class=\"{Ink.ClassOf(stroke)}\" points=\"");
        foreach (var point in points)
        {
            svg.Append(CultureInfo.InvariantCulture, $"{point.X:0.#},{point.Y:0.#} ");
        }

        svg.Append("\"/>");
    }

    // Nothing in these charts is filled, so a polygon is its outline.
    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode mode,
        double[] dashArray,
        LineJoin lineJoin) => DrawLine([.. points, .. points.Take(1)], stroke, thickness, mode, dashArray, lineJoin);

    public override void DrawText(
        ScreenPoint point,
        string text,
        OxyColor fill,
        string fontFamily,
        double fontSize,
        double fontWeight,
        double rotation,
        HorizontalAlignment across,
        VerticalAlignment down,
        OxySize? maxSize)
    {
        var anchor = across switch { HorizontalAlignment.Left => "start", HorizontalAlignment.Center => "middle", _ => "end" };
        var drop = down switch { VerticalAlignment.Top => 0.9, VerticalAlignment.Middle => 0.35, _ => 0 };
        var baseline = point.Y + (fontSize * drop);
        svg.Append(CultureInfo.InvariantCulture, $"<text x=\"{point.X:0.#}\" y=\"{baseline:0.#}\" text-anchor=\"{anchor}\">");
        svg.Append(WebUtility.HtmlEncode(text)).Append("</text>");
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new OxySize(text.Length * fontSize * LetterWidthPerSize, fontSize);

    // The axes span all the data, so there is nothing to clip.
    protected override void SetClip(OxyRect clippingRectangle)
    {
    }

    protected override void ResetClip()
    {
    }
}
