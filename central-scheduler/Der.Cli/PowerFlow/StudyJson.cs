using System.Text.Json;
using System.Text.Json.Serialization;
using Der.Grid.Flow;

namespace Der.Cli.PowerFlow;

internal static class StudyJson
{
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    public static void Write(Study study, TextWriter output)
    {
        var document = study.Snapshot is { } snapshot ? OfSnapshot(study, snapshot) : OfSeries(study);
        output.WriteLine(JsonSerializer.Serialize(document, Options));
    }

    private static object OfSnapshot(Study study, Snapshot snapshot) => new
    {
        Feeder = study.Feeder.Name,
        Minute = study.Steps[0].Time?.TotalMinutes,
        study.Steps[0].Outcome,
        study.Steps[0].Power?.SourceKw,
        study.Steps[0].Power?.SourceKvar,
        study.Steps[0].Power?.LossesKw,
        study.Steps[0].Power?.LossesKvar,
        LowestVoltage = Voltage(study.LowVoltages.OrderBy(reading => reading.Value)),
        HighestVoltage = Voltage(study.HighVoltages.OrderByDescending(reading => reading.Value)),
        snapshot.Taps,
        snapshot.Capacitors,
        Loadings = Loadings(study),
        Nodes = snapshot.Nodes.Select(node =>
            new { Bus = node.Bus.Name, node.Phase, Volts = node.Volts.Magnitude, AngleDeg = node.AngleDegrees, node.Pu }),
        Warnings = Warnings(study),
    };

    private static object OfSeries(Study study) => new
    {
        Feeder = study.Feeder.Name,
        SourceKwh = study.Kwh(power => power.SourceKw),
        LossesKwh = study.Kwh(power => power.LossesKw),
        LowestVoltage = Voltage(study.LowVoltages.OrderBy(reading => reading.Value)),
        HighestVoltage = Voltage(study.HighVoltages.OrderByDescending(reading => reading.Value)),
        Loadings = Loadings(study),
        Steps = study.Steps.Select(step => new
        {
            Minute = step.Time?.TotalMinutes,
            step.Outcome,
            step.Power?.SourceKw,
            step.Power?.SourceKvar,
            step.Power?.LossesKw,
            step.Power?.LossesKvar,
            step.MinPu,
            step.MaxPu,
            step.MaxLoading,
        }),
        Warnings = Warnings(study),
    };

    private static Extreme? Voltage(IEnumerable<Reading> worstFirst) => worstFirst
        .Select(reading => new Extreme(reading.Watch.Name, reading.Watch.Phase, reading.Value, reading.Time?.TotalMinutes))
        .FirstOrDefault();

    private static IEnumerable<object> Loadings(Study study) => study.Loadings.Select(reading =>
        new { Element = reading.Watch.Name, reading.Watch.Phase, Loading = reading.Value, Minute = reading.Time?.TotalMinutes });

    private static IEnumerable<string> Warnings(Study study) => study.Feeder.Warnings.Select(warning => warning.ToString());

    private sealed record Extreme(string Bus, string Phase, double Pu, double? Minute);
}
