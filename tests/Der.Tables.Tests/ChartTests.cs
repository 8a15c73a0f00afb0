using System.Globalization;
using System.Xml.Linq;
using Der.Tables.Charts;
using Der.Tables.Reports;

namespace Der.Tables.Tests;

public class ChartTests
{
    [Fact]
    public void A_box_has_interpolated_quartiles_and_whiskers_that_stop_before_outliers()
    {
        var box = Box.Of([100, 1, 2, 3, 4, 5, double.NaN]);

        Assert.Equal((1, 2.25, 3.5, 4.75, 5), (box?.Low, box?.LowerQuartile, box?.Median, box?.UpperQuartile, box?.High));
        Assert.Equal([100], box?.Outliers ?? []);
    }

    [Fact]
    public void The_fitted_line_is_that_of_least_squares()
    {
        Assert.Equal(new FittedLine(1.5, 0.5), FittedLine.Through([(0, 1), (1, 3), (2, 2)]));
        Assert.Null(FittedLine.Through([(1, 1), (1, 2)]));
    }

    [Fact]
    public void A_stacked_bar_stands_on_the_one_before_it()
    {
        var chart = Draw(new BarChart("Cost", ["<a>"], [new("Money", [3]), new("Pain", [1]) { IsStacked = true }]));

        var (lower, upper) = (HeightsOf(chart, "first"), HeightsOf(chart, "second"));
        Assert.Equal(lower.Min(), upper.Max(), 1.0);
        Assert.Equal(3, (lower.Max() - lower.Min()) / (upper.Max() - upper.Min()), 0.1);
        Assert.Contains(chart.Descendants("text"), label => label.Value == "<a>");
    }

    [Fact]
    public void Charts_without_data_are_still_drawn()
    {
        Chart[] charts =
        [
            new BarChart("Bars", [], []),
            new BoxChart("Boxes", [("none", null)]),
            new XyChart("Dots", "x", [new XySet("none", [], XyStyle.FittedDots), new XySet("one", [(1, 1)])]),
            new SegmentChart("Map", []) { IsMap = true, Marks = [new("Nodes", LineRole.Main, [new Mark(0, 0, "only")])] },
        ];

        Assert.All(charts.Select(Draw), chart => Assert.DoesNotMatch("NaN|xception", chart.ToString()));
    }

    private static double[] HeightsOf(XElement chart, string ink) =>
    [
        .. (chart.Descendants("polygon").Last(bar => bar.Attribute("class")?.Value == ink).Attribute("points")?.Value ?? "")
            .Trim().Split(' ').Select(point => double.Parse(point.Split(',')[1], CultureInfo.InvariantCulture)),
    ];

    private static XElement Draw(Chart chart)
    {
        var report = new HtmlReport("Report");
        report.AddChart(chart);
        return XElement.Parse(report.ToHtml().Split("<body>")[1].Split("</body>")[0]);
    }
}
