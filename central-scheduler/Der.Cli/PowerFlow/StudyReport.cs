using Der.Tables.Charts;
using Der.Tables.Reports;

namespace Der.Cli.PowerFlow;

internal static class StudyReport
{
    private const int MaxWarnings = 50;

    /// <summary>Load shapes have no date, so their charts begin on a Monday that is also New Year's Day.</summary>
    private static readonly DateTimeOffset Start = new(2001, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static string ToHtml(Study study)
    {
        var report = new HtmlReport($"Power flow of {study.Feeder.Name}");
        report.AddParagraph(StudyText.Heading(study));
        report.AddHighlights(StudyText.Totals(study).Select(total => new Highlight(total.Name, total.Value, total.Note)));
        if (study.Snapshot is null)
        {
            AddSeries(report, study);
        }

        report.AddChart(VoltageProfile.Of(study));
        report.AddChart(FeederMap.Of(study));
        foreach (var (title, rows) in StudyText.Lists(study))
        {
            report.AddTable([title, ""], rows);
        }

        foreach (var warning in study.Feeder.Warnings.Take(MaxWarnings))
        {
            report.AddParagraph($"Warning: {warning}");
        }

        return report.ToHtml();
    }

    private static void AddSeries(HtmlReport report, Study study)
    {
        DateTimeOffset[] times = [.. study.Steps.Select(step => Start + step.Time.GetValueOrDefault())];
        report.AddChart(new TimeChart("Power, kW", times, [
            Line("Source", LineRole.Main, step => step.Power?.SourceKw),
            Line("Losses", LineRole.Baseline, step => step.Power?.LossesKw)])
        { ShowsZero = true });
        report.AddChart(new TimeChart("Voltage, pu", times, [
            Line("Lowest", LineRole.Main, step => step.MinPu),
            Line("Highest", LineRole.Baseline, step => step.MaxPu),
            Line("Limits", LineRole.Limit, _ => study.Limits.MinVoltagePu),
            Line("Limits", LineRole.Limit, _ => study.Limits.MaxVoltagePu)]));
        report.AddChart(new TimeChart("Highest loading, % of the normal rating", times, [
            Line("Loading", LineRole.Main, step => 100 * step.MaxLoading)])
        { ShowsZero = true });

        ChartLine Line(string name, LineRole role, Func<StepTotals, double?> value) =>
            new(name, role, [.. study.Steps.Select(value)]);
    }
}
