using Der.Simulator.Judging;

namespace Der.Simulator.Demo;

/// <summary>The feeder's load as lines of markup: solid as scheduled, and shaded where it would have been higher.</summary>
internal sealed class LoadChart
{
    private const int LabelWidth = 14;
    private const int LeastTickGap = 9;
    private const double LeastTopKw = 150;
    private const string Eighths = " ▁▂▃▄▅▆▇█";

    private readonly DemoFrame frame;
    private readonly int columns;
    private readonly int rows;
    private readonly Sample[][] uncontrolled;
    private readonly Sample[][] scheduled;
    private readonly double topKw;

    public LoadChart(DemoFrame frame, int width, int rows)
    {
        (this.frame, this.rows) = (frame, rows);
        var windows = (int)((frame.End - frame.Start).TotalMinutes / GridWindow.Minutes);
        var room = Math.Max(1, width - LabelWidth);
        columns = room >= windows ? room / windows * windows : room;
        (uncontrolled, scheduled) = (ByColumn(frame.Uncontrolled), ByColumn(frame.Scheduled));

        var peakKw = frame.Uncontrolled.Samples.Concat(frame.Scheduled.Samples)
            .Select(sample => sample.Grid.Kw).Append(LeastTopKw).Max();
        topKw = Math.Ceiling(peakKw / rows / 5) * 5 * rows;

        // A column that spans several windows shows the worst of them.
        Sample[][] ByColumn(Outcome run) =>
        [
            .. Enumerable.Range(0, columns).Select(column =>
            {
                var first = column * windows / columns;
                return run.Samples.Skip(first).Take(Math.Max(1, ((column + 1) * windows / columns) - first)).ToArray();
            }),
        ];
    }

    public IEnumerable<string> Lines()
    {
        yield return $"{"Feeder load",-LabelWidth}[red]░[/] uncontrolled   [green]█[/] scheduled   [aqua]█[/] moved to this time";
        for (var row = rows - 1; row >= 0; row--)
        {
            var label = (rows - 1 - row) % 2 == 0 ? $"{topKw * (row + 1) / rows:0} kW ┐" : "│";
            var cells = Enumerable.Range(0, columns).Select(column => Cell(row, column));
            yield return $"[grey]{label,LabelWidth}[/]{string.Concat(cells)}";
        }

        yield return $"[grey]{"",LabelWidth}{TimeAxis()}[/]";
        yield return $"{"Uncontrolled",-LabelWidth}{Ribbon(uncontrolled)}";
        yield return $"{"Scheduled",-LabelWidth}{Ribbon(scheduled)}";
        yield return $"{"",LabelWidth}[red]x[/] outside the grid's limits: "
            + $"{frame.Uncontrolled.ViolationMinutes} min uncontrolled, {frame.Scheduled.ViolationMinutes} scheduled";
    }

    private static string Ribbon(Sample[][] run) => string.Concat(run.TakeWhile(column => column.Length > 0).Select(column =>
        column.Any(sample => sample.Verdict == Verdict.Violation) ? "[bold red]x[/]" : "[green]─[/]"));

    private string Cell(int row, int column)
    {
        var (solid, shade) = (Fill(scheduled[column]), Fill(uncontrolled[column]));
        if (solid < 0.5 && shade >= 0.5)
        {
            return "[red]░[/]";
        }

        // A part-filled cell under the shading would leave a gap.
        var eighths = shade > solid && shade >= 0.5 ? 8 : (int)Math.Round(Math.Clamp(solid, 0, 1) * 8);
        var isMoved = shade < 0.5 && solid - shade >= 0.5;
        return eighths == 0 ? " " : $"[{(isMoved ? "aqua" : "green")}]{Eighths[eighths]}[/]";

        double Fill(Sample[] samples) => (samples.Select(sample => sample.Grid.Kw).DefaultIfEmpty().Max() / topKw * rows) - row;
    }

    private string TimeAxis()
    {
        var hours = (int)(frame.End - frame.Start).TotalHours;
        var hoursPerTick = (int)Math.Ceiling((double)LeastTickGap * hours / columns);
        var axis = "";
        for (var hour = 0; hour < hours && (hour * columns / hours) + 5 <= columns; hour += hoursPerTick)
        {
            axis = $"{axis.PadRight(hour * columns / hours)}{frame.Start.AddHours(hour):HH:mm}";
        }

        return axis;
    }
}
