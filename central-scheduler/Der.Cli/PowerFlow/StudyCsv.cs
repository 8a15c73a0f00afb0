using Der.Grid.Flow;
using Der.Tables.Csv;

namespace Der.Cli.PowerFlow;

internal static class StudyCsv
{
    /// <param name="output">Is closed afterwards.</param>
    public static void Write(Study study, TextWriter output)
    {
        if (study.Snapshot is { } snapshot)
        {
            WriteNodes(snapshot, output);
        }
        else
        {
            WriteSteps(study, output);
        }
    }

    private static void WriteNodes(Snapshot snapshot, TextWriter output)
    {
        using var csv = new CsvWriter(output, ["bus", "phase", "volts", "angle_deg", "pu"]);
        foreach (var node in snapshot.Nodes)
        {
            csv.Add(node.Bus.Name).Add(node.Phase, 0);
            csv.Add(node.Volts.Magnitude, 6).Add(node.AngleDegrees, 6).Add(node.Pu, 8).EndRow();
        }
    }

    private static void WriteSteps(Study study, TextWriter output)
    {
        using var csv = new CsvWriter(
            output, ["minute", "source_kw", "source_kvar", "losses_kw", "losses_kvar", "min_pu", "max_pu", "max_loading"]);
        foreach (var (time, _, power, minPu, maxPu, maxLoading) in study.Steps)
        {
            csv.Add(time?.TotalMinutes, 6).Add(power?.SourceKw, 5).Add(power?.SourceKvar, 5);
            csv.Add(power?.LossesKw, 6).Add(power?.LossesKvar, 6).Add(minPu, 6).Add(maxPu, 6).Add(maxLoading, 5).EndRow();
        }
    }
}
