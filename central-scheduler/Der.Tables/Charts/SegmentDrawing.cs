using System.Text;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Der.Tables.Charts;

internal static class SegmentDrawing
{
    private const double ChartHeight = 400;
    private const double MapHeight = 640;

    public static void Write(SegmentChart chart, int width, StringBuilder html)
    {
        var model = ChartDrawing.EmptyModel();
        model.PlotType = chart.IsMap ? PlotType.Cartesian : PlotType.XY;
        model.Axes.Add(Axis(AxisPosition.Bottom, chart.IsMap));
        model.Axes.Add(Axis(AxisPosition.Left, chart.IsMap));
        SegmentSet[] sets = [.. chart.Sets.Where(set => set.Segments.Count > 0)];
        foreach (var set in sets.OrderBy(set => set.Role))
        {
            var series = new LineSeries { Color = Ink.Of(set.Role), MinimumSegmentLength = 0 };
            foreach (var (from, to) in set.Segments)
            {
                series.Points.AddRange([new DataPoint(from.X, from.Y), new DataPoint(to.X, to.Y), DataPoint.Undefined]);
            }

            model.Series.Add(series);
        }

        var size = new OxySize(width, chart.IsMap ? MapHeight : ChartHeight);
        ChartDrawing.WriteFigure(chart.Title, sets.Select(set => (set.Name, set.Role)), model, size, html);
    }

    private static LinearAxis Axis(AxisPosition position, bool isMap) => new()
    {
        Position = position,
        IsAxisVisible = !isMap,
        MinimumPadding = 0.02,
        MaximumPadding = 0.02,
        MajorGridlineStyle = LineStyle.Solid,
        MajorGridlineColor = Ink.Grid,
        TickStyle = TickStyle.None,
    };
}
