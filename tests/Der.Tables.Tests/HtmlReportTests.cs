using System.Globalization;
using System.Xml.Linq;
using Der.Tables.Charts;
using Der.Tables.Reports;

namespace Der.Tables.Tests;

public class HtmlReportTests
{
    private const string Markup = "<script>\"x\" & y</script>";

    private static readonly DateTimeOffset Noon = new(2026, 1, 12, 12, 0, 0, TimeSpan.Zero);

    [Fact]
    public void Text_stays_text_everywhere()
    {
        var report = new HtmlReport(Markup);
        report.AddHeading(Markup);
        report.AddParagraph(Markup);
        report.AddHighlights(new Highlight(Markup, Markup, Markup));
        report.AddTable([Markup], [[Markup, Markup]]);
        report.AddChart(new TimeChart(Markup, [Noon], [new(Markup, LineRole.Main, [1]), new("other", LineRole.Limit, [2])]));

        var body = BodyOf(report);
        Assert.DoesNotContain("<script", report.ToHtml());
        Assert.Equal(11, body.DescendantNodes().OfType<XText>().Count(text => text.Value == Markup));
    }

    [Fact]
    public void A_line_rises_with_its_values_and_breaks_where_one_is_unknown()
    {
        var strokes = StrokesOf(Draw([1, 2, null, 4, 3]));

        Assert.Equal(2, strokes.Length);
        Assert.True(strokes[0][1].Y < strokes[0][0].Y);
        Assert.True(strokes[1][1].Y > strokes[1][0].Y);
        Assert.True(strokes[1][0].X > strokes[0][1].X);
    }

    [Fact]
    public void A_year_of_values_is_thinned_but_keeps_its_one_spike()
    {
        var values = Enumerable.Repeat<double?>(1, 365 * 144).ToArray();
        values[20_001] = 9;

        var points = StrokesOf(Draw(values)).SelectMany(stroke => stroke).ToArray();

        Assert.InRange(points.Length, 2, 4000);
        Assert.True(points.Max(point => point.Y) - points.Min(point => point.Y) > 150);
    }

    [Fact]
    public void The_time_axis_is_labelled_by_the_clock()
    {
        var labels = Draw([.. Enumerable.Repeat<double?>(1, 144)]).Descendants("text").Select(label => label.Value).ToArray();

        Assert.Contains("18:00", labels);
        Assert.Contains("00:00", labels);
    }

    [Theory]
    [InlineData(0, 5.0)]
    [InlineData(1, 5.0)]
    [InlineData(3, 0.0)]
    [InlineData(3, null)]
    public void A_chart_with_little_to_show_still_has_its_axes(int count, double? value)
    {
        var chart = Draw([.. Enumerable.Repeat(value, count)]);

        Assert.Contains(chart.Descendants("polyline"), line => line.Attribute("class")?.Value == "grid");
        Assert.DoesNotContain("NaN", chart.ToString());
        Assert.DoesNotContain("xception", chart.ToString());
    }

    [Fact]
    public void A_line_with_too_few_values_is_refused() => Assert.Throws<ArgumentException>(
        () => new HtmlReport("Report").AddChart(new TimeChart("Power", [Noon], [new("Line", LineRole.Main, [])])));

    private static XElement Draw(double?[] values)
    {
        var report = new HtmlReport("Report");
        var times = values.Select((_, index) => Noon.AddMinutes(10 * index));
        report.AddChart(new TimeChart("Power (kW)", [.. times], [new("Line", LineRole.Main, values)]));
        return BodyOf(report);
    }

    private static XElement BodyOf(HtmlReport report)
    {
        var html = report.ToHtml();
        return XElement.Parse(html[html.IndexOf("<body>", StringComparison.Ordinal)..].Replace("</html>", ""));
    }

    private static (double X, double Y)[][] StrokesOf(XElement chart) =>
    [
        .. from line in chart.Descendants("polyline")
           where line.Attribute("class")?.Value == "main"
           select (line.Attribute("points")?.Value ?? "").Trim().Split(' ').Select(ParsePoint).ToArray(),
    ];

    private static (double X, double Y) ParsePoint(string text)
    {
        var numbers = text.Split(',').Select(number => double.Parse(number, CultureInfo.InvariantCulture)).ToArray();
        return (numbers[0], numbers[1]);
    }
}
