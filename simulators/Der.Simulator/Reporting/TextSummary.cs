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
        output.WriteLine($"{"",-36}{"Uncontrolled",14}{"Scheduled",14}");
        foreach (var group in new[] { Figures.Grid, Figures.Households, Figures.Wear })
        {
            foreach (var figure in group)
            {
                output.WriteLine($"{figure.Label,-36}{figure.Of(comparison.Uncontrolled),14}{figure.Of(comparison.Scheduled),14}");
            }

            output.WriteLine();
        }

        output.WriteLine(Figures.Verdict(comparison));
        foreach (var trouble in comparison.Scheduled.Violations.Take(MaxListedPlaces))
        {
            var extent = trouble.Worst is null ? "" : $", reaching {Figures.Worst(trouble)}";
            output.WriteLine($"  {trouble.Minutes:N0} scheduled minutes at {Wording.Quote(trouble.Place)}{extent}");
        }
    }
}
