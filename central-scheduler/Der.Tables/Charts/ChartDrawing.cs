using System.Globalization;
using System.Net;
using System.Text;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Der.Tables.Charts;

/// <summary>Lays a chart out with OxyPlot, as an HTML figure with its title and legend.</summary>
internal static class ChartDrawing
{
    private const double Height = 240;
    private const double PixelsPerTimeLabel = 80;

    private static readonly double[] LabelStepsHours = [0.25, 1, 2, 3, 6, 12, 24, 48, 96, 7 * 24, 14 * 24, 28 * 24, 56 * 24];

    public static void Write(TimeChart chart, int width, StringBuilder html)
    {
        if (chart.Lines.FirstOrDefault(line => line.Values.Count != chart.Times.Count) is { } uneven)
        {
            throw new ArgumentException($"'{uneven.Name}' must have one value for each time.", nameof(chart));
        }

        var lines = chart.Lines.Select(line => (line.Name, line.Role));
        WriteFigure(chart.Title, lines, LayOut(chart, width), new OxySize(width, Height), html);
    }

    public static void WriteFigure(
        string heading, IEnumerable<(string Name, LineRole Role)> lines, IPlotModel model, OxySize size, StringBuilder html)
    {
        var (title, width, height) = (WebUtility.HtmlEncode(heading), size.Width, size.Height);
        html.Append("<figure><figcaption><b>").Append(title).Append("</b>");
        foreach (var line in lines.Count() > 1 ? lines.DistinctBy(line => line.Name) : [])
        {
            html.Append("<span><svg viewBox=\"0 0 30 8\" aria-hidden=\"true\"><polyline class=\"").Append(Ink.ClassOf(line.Role));
            html.Append("\" points=\"0,4 30,4\"/></svg>").Append(WebUtility.HtmlEncode(line.Name)).Append("</span>");
        }

        html.Append("</figcaption><div class=\"scrolls\">");
        html.Append(CultureInfo.InvariantCulture, $"<svg viewBox=\"0 0 {width} {height}\" ");
        html.Append(CultureInfo.InvariantCulture, $"style=\"min-width:{width * 3 / 4}px\" ");
        html.Append("role=\"img\" aria-label=\"").Append(title).Append("\">");
        model.Update(updateData: true);
        model.Render(new SvgCanvas(html), new OxyRect(0, 0, width, height));
        html.Append("</svg></div></figure>\n");
    }

    /// <summary>Fixed margins keep the axes of a page's charts in line.</summary>
    public static PlotModel EmptyModel() => new()
    {
        Culture = CultureInfo.InvariantCulture,
        Padding = new OxyThickness(0),
        PlotMargins = new OxyThickness(left: 48, top: 8, right: 24, bottom: 26),
        PlotAreaBorderThickness = new OxyThickness(0),
    };

    private static PlotModel LayOut(TimeChart chart, int width)
    {
        var model = EmptyModel();
        model.Axes.Add(TimeAxis(chart.Times, width));
        model.Axes.Add(ValueAxis(chart));
        foreach (var line in chart.Lines.OrderBy(line => line.Role))
        {
            // A long series keeps only each pixel's extremes.
            var isLong = chart.Times.Count > 4 * width;
            var series = new LineSeries { Color = Ink.Of(line.Role), Decimator = isLong ? Decimator.Decimate : null };
            var points = chart.Times.Zip(line.Values, (time, value) => new DataPoint(HoursOf(time), value ?? double.NaN));
            series.Points.AddRange(points);
            model.Series.Add(series);
        }

        return model;
    }

    private static double HoursOf(DateTimeOffset time) => (double)time.Ticks / TimeSpan.TicksPerHour;

    private static DateTime TimeAt(double hours) => DateTime.MinValue.AddMinutes(Math.Round(hours * 60));

    private static LinearAxis TimeAxis(IReadOnlyList<DateTimeOffset> times, int width)
    {
        var spanHours = times.Count == 0 ? 0 : (times[^1] - times[0]).TotalHours;
        var leastStepHours = spanHours * PixelsPerTimeLabel / width;
        var stepHours = LabelStepsHours.FirstOrDefault(step => step >= leastStepHours, Math.Ceiling(leastStepHours / 24) * 24);
        var format = stepHours >= 24 ? "ddd d MMM" : spanHours > 24 ? "ddd HH:mm" : "HH:mm";
        return new LinearAxis
        {
            Position = AxisPosition.Bottom,
            MinimumPadding = 0,
            MaximumPadding = 0,
            MajorStep = stepHours,
            MinorStep = stepHours,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = Ink.Grid,
            AxislineStyle = LineStyle.Solid,
            AxislineColor = Ink.Axis,
            TickStyle = TickStyle.None,
            LabelFormatter = hours => TimeAt(hours).ToString(format, CultureInfo.InvariantCulture),
        };
    }

    private static LinearAxis ValueAxis(TimeChart chart)
    {
        var values = chart.Lines.SelectMany(line => line.Values).OfType<double>().Where(double.IsFinite).ToArray();
        var (low, high) = values.Length > 0 ? (values.Min(), values.Max()) : (0, 0);
        (low, high) = chart.ShowsZero ? (Math.Min(low, 0), Math.Max(high, 0)) : (low, high);
        var padding = high > low ? 0.05 * (high - low) : 1;
        return new LinearAxis
        {
            Position = AxisPosition.Left,
            Minimum = low == 0 ? 0 : low - padding,
            Maximum = high + padding,
            IntervalLength = 32,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = Ink.Grid,
            TickStyle = TickStyle.None,
        };
    }
}
