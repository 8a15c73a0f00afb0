using Der.Scheduling.Scenarios;
using Der.Scheduling.Tests.Samples;

namespace Der.Scheduling.Benchmarks;

internal enum Layout
{
    Hourly,
    QuarterHourly,
    Uneven,
}

/// <param name="Load">Gives the scenario for 0, and others like it for higher numbers.</param>
internal sealed record Case(string Name, Func<int, Scenario> Load)
{
    public static Case Drawn(int transformers, Layout layout, double headroom, int seed)
    {
        var hours = layout switch
        {
            Layout.Hourly => Substation.Hourly,
            Layout.QuarterHourly => Substation.QuarterHourly,
            _ => Substation.Uneven,
        };
        var name = $"{layout}, headroom {headroom}, seed {seed}";
        return new(name, number => new Substation(transformers, hours, headroom, seed + number).Draw());
    }
}
