using System.Text;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Der.Tables.Charts;

internal static class SegmentDrawing
{
    private const double ChartHeight = 400;
    private const double MapHeight = 640;

    public static void Write(SegmentChart chart, int width, StringBuilder html)
    {
        var model = Figure.EmptyModel();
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

        foreach (var set in chart.Marks)
        {
            model.Series.Add(Figure.Dots([.. set.Marks.Select(mark => (mark.X, mark.Y))], Ink.Of(set.Role)));
            foreach (var mark in set.Marks.Where(mark => mark.Label is not null))
            {
                model.Annotations.Add(Label(mark));
            }
        }

        var keys = sets.Select(set => new LegendKey(set.Name, Ink.Of(set.Role)))
            .Concat(chart.Marks.Select(set => new LegendKey(set.Name, Ink.Of(set.Role), IsFilled: true)));
        var size = new OxySize(width, chart.IsMap ? MapHeight : ChartHeight);
        Figure.Write(chart.Title, keys, model, size, html);
    }

    private static TextAnnotation Label(Mark mark) => new()
    {
        Text = mark.Label,
        TextPosition = new DataPoint(mark.X, mark.Y),
        Offset = new ScreenVector(0, -6),
        StrokeThickness = 0,
    };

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
