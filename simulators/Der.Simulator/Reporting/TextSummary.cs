using Der.Input.Documents;
using Der.Simulator.Run;

namespace Der.Simulator.Reporting;

/// <summary>The comparison on one screen.</summary>
internal static class TextSummary
{
    private const int MaxListedPlaces = 3;

    public static void Write(Comparison comparison, TextWriter output)
    {
        output.WriteLine($"Feeder {Wording.Quote(comparison.Feeder)}: {Figures.Setting(comparison)}");
        output.WriteLine();
        WriteRow("", "Uncontrolled", "Scheduled");
        foreach (var group in new[] { Figures.Grid, Figures.Households, Figures.Wear })
        {
            foreach (var figure in group)
            {
                WriteRow(figure.Label, figure.Of(comparison.Uncontrolled), figure.Of(comparison.Scheduled));
            }

            output.WriteLine();
        }

        if (comparison.Activation is { } activation)
        {
            output.WriteLine($"Activation {activation.Period}");
            foreach (var (label, value) in Figures.Activation(activation))
            {
                WriteRow(label, "", value);
            }

            output.WriteLine();
        }

        output.WriteLine(string.Join(output.NewLine, Figures.Findings(comparison)));
        foreach (var trouble in comparison.Scheduled.Violations.Take(MaxListedPlaces))
        {
            var extent = trouble.Worst is null ? "" : $", reaching {Figures.Worst(trouble)}";
            output.WriteLine($"  {trouble.Minutes:N0} scheduled minutes at {Wording.Quote(trouble.Place)}{extent}");
        }

        void WriteRow(string name, string without, string with) => output.WriteLine($"{name,-32}{without,14}{with,14}");
    }
}
