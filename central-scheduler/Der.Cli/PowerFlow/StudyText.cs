using Der.Grid.Flow;

namespace Der.Cli.PowerFlow;

/// <summary>A study in words, for the terminal and the report.</summary>
internal static class StudyText
{
    private const int MaxListed = 16;
    private const int WorstListed = 5;

    public static void Write(Study study, TextWriter output)
    {
        output.WriteLine(Heading(study));
        WriteRows(output, Totals(study).Select(total => new[] { total.Name, $"{total.Value} {total.Note}" }), title: null);
        foreach (var (title, rows) in Lists(study))
        {
            WriteRows(output, rows, title);
        }
    }

    public static string Heading(Study study)
    {
        var (feeder, first, last) = (study.Feeder, study.Steps[0].Time, study.Steps[^1].Time.GetValueOrDefault());
        var when = first is not { } start ? "Snapshot, without load shapes."
            : study.Snapshot is not null ? $"Snapshot at {ShapeTime.Show(start)}."
            : $"{Count(study.Steps.Count, "step", "steps")} from {ShapeTime.Show(start)} to {ShapeTime.Show(last)}.";
        return $"{feeder.Name}: {Count(feeder.Buses.Count, "bus", "buses")}, {Count(feeder.Loads.Count, "load", "loads")}, "
            + $"{feeder.FrequencyHz} Hz. {when}";
    }

    public static IEnumerable<(string Name, string Value, string Note)> Totals(Study study)
    {
        var peak = study.Steps.MaxBy(step => step.Power?.SourceKw);
        if (peak?.Power is { } power && study.Snapshot is not null)
        {
            yield return ("Source", $"{power.SourceKw:N2}", $"kW and {power.SourceKvar:N2} kvar");
            yield return ("Losses", $"{power.LossesKw:N2}", $"kW and {power.LossesKvar:N2} kvar");
        }
        else if (peak?.Power is { } most)
        {
            var (sourceKwh, lossesKwh) = (study.Kwh(step => step.SourceKw), study.Kwh(step => step.LossesKw));
            yield return ("Source", $"{sourceKwh:N1}", $"kWh, with a peak of {most.SourceKw:N2} kW{When(study, peak.Time)}");
            yield return ("Losses", $"{lossesKwh:N2}",
                sourceKwh > lossesKwh ? $"kWh, or {100 * lossesKwh / sourceKwh:0.00} %" : "kWh");
        }

        if (study.LowVoltages.Any())
        {
            var (low, high) =
                (study.LowVoltages.MinBy(reading => reading.Value), study.HighVoltages.MaxBy(reading => reading.Value));
            yield return ("Lowest voltage", $"{low.Value:0.0000}", $"pu at {low.Watch}{When(study, low.Time)}");
            yield return ("Highest voltage", $"{high.Value:0.0000}", $"pu at {high.Watch}{When(study, high.Time)}");
        }

        var band = $"{study.Limits.MinVoltagePu:0.00#} to {study.Limits.MaxVoltagePu:0.00#} pu";
        var overloads = Count(study.Overloads.Count(), "element", "elements");
        yield return ("Beyond limits", Count(study.BusesOutsideLimits.Count(), "bus", "buses"),
            $"outside {band}; {overloads} overloaded");
    }

    /// <summary>Each row is a name and a value. Empty lists are left out.</summary>
    public static IEnumerable<(string Title, string[][] Rows)> Lists(Study study)
    {
        (string Title, string[][] Rows)[] lists =
        [
            ("Most loaded, of their normal rating", [.. study.Loadings.Take(WorstListed).Select(reading =>
                new[] { $"{reading.Watch}", $"{100 * reading.Value,5:0.0} %{When(study, reading.Time)}" })]),
            ("Taps", Shortened(study.Snapshot?.Taps, tap => [tap.Transformer, $"{tap.Step,3:+0;-0;0} ({tap.Pu:0.00000} pu)"])),
            ("Capacitors", Shortened(study.Snapshot?.Capacitors, capacitor => [capacitor.Capacitor, Describe(capacitor)])),
        ];
        return lists.Where(list => list.Rows.Length > 0);
    }

    private static string[][] Shortened<T>(IReadOnlyList<T>? items, Func<T, string[]> describe) => items is { Count: > MaxListed }
        ? [.. items.Take(MaxListed).Select(describe), [$"and {items.Count - MaxListed:N0} more", "see --json"]]
        : [.. items?.Select(describe) ?? []];

    private static string Describe(CapacitorState capacitor) => capacitor.ClosedSteps == 0 ? "open"
        : capacitor.Steps == 1 ? "closed"
        : $"{capacitor.ClosedSteps} of {capacitor.Steps} steps closed";

    private static string When(Study study, TimeSpan? time) =>
        study.Snapshot is null && time is { } at ? $", at {ShapeTime.Show(at)}" : "";

    private static string Count(int count, string one, string many) => $"{count:N0} {(count == 1 ? one : many)}";

    private static void WriteRows(TextWriter output, IEnumerable<string[]> rows, string? title)
    {
        output.WriteLine(title is null ? "" : $"{output.NewLine}{title}");
        var listed = rows.ToList();
        var width = listed.Max(row => row[0].Length);
        foreach (var row in listed)
        {
            output.WriteLine($"{(title is null ? "" : "  ")}{row[0].PadRight(width)}  {row[1]}".TrimEnd());
        }
    }
}
