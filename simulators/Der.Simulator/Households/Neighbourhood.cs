using Der.Grid.Flow;
using Der.Grid.Model;
using Der.Simulator.Devices;
using Der.Simulator.Outdoors;
using Der.Simulator.Scenarios;

namespace Der.Simulator.Households;

/// <summary>
/// All the homes of a feeder, under one sky. Two that are built alike meet the same events. It is not thread-safe.
/// </summary>
internal sealed class Neighbourhood
{
    private static readonly TimeSpan LongestStep = TimeSpan.FromMinutes(1);

    /// <param name="start">The homes keep UTC as their local time. The sun's course follows the date.</param>
    public Neighbourhood(Feeder feeder, Scenario scenario, int seed, DateTimeOffset start)
    {
        var dice = new Dice(seed);
        var climate = Climate.Of(scenario.Season);
        Weather = new Weather(climate with { MeanC = scenario.MeanOutdoorC ?? climate.MeanC }, dice["weather"]);
        Homes = new HouseholdBuilder(feeder, scenario, dice).Build();

        // One step gives every meter its first reading.
        Now = start.ToUniversalTime() - LongestStep;
        Advance(LongestStep);
    }

    public IReadOnlyList<Household> Homes { get; }

    public Weather Weather { get; }

    public DateTimeOffset Now { get; private set; }

    /// <summary>Lets time pass, with every device obeying its last command.</summary>
    public void Advance(TimeSpan duration)
    {
        var end = Now + duration;
        while (Now < end)
        {
            var tick = new Tick(Now, end - Now < LongestStep ? end - Now : LongestStep, Weather.At(Now));
            foreach (var home in Homes)
            {
                home.Step(tick);
            }

            Now = tick.End;
        }
    }

    /// <summary>Writes what the homes drew in the last step.</summary>
    public void WriteLoad(ConnectionPowers powers, int step)
    {
        foreach (var home in Homes)
        {
            home.WriteLoad(powers.Kw(step), powers.Kvar(step));
        }
    }

    /// <summary>Writes what they would have drawn with no flexible device at all.</summary>
    public void WriteBaseLoad(ConnectionPowers powers, int step)
    {
        foreach (var home in Homes)
        {
            home.WriteBaseLoad(powers.Kw(step), powers.Kvar(step));
        }
    }
}
