using Der.Grid.Model;
using Der.Simulator.Devices;

namespace Der.Simulator.Households;

/// <summary>What a household draws that nothing controls: cooking, lights, washing and the like.</summary>
internal interface IBaseLoad
{
    (double Kw, double Kvar) At(DateTimeOffset time);
}

/// <summary>The feeder model's own shape, moved and scaled anew each day so that no forecast can know it.</summary>
internal sealed class ShapedLoad(Load load, Dice dice) : IBaseLoad
{
    private const double LargestShiftMinutes = 60;
    private const double LargestScaling = 0.3;

    /// <summary>The place in the model's shapes, which start with the year.</summary>
    public static TimeSpan SinceNewYear(DateTimeOffset time) => TimeSpan.FromDays(time.DayOfYear - 1) + time.TimeOfDay;

    public (double Kw, double Kvar) At(DateTimeOffset time)
    {
        // The day turns at night, when a jump in the shape matters least.
        var luck = dice[Days.Of(time, startHour: 3)];
        var shift = TimeSpan.FromMinutes(Math.Round(luck[0].Around(0, LargestShiftMinutes)));
        var scale = luck[1].Around(1, LargestScaling);
        var (kw, kvar) = load.PowerAt(SinceNewYear(time + shift));
        return (kw * scale, kvar * scale);
    }
}

/// <summary>
/// About 9 kWh a day: standby, a fridge, lights and screens, and short bursts from the kitchen and the laundry.
/// </summary>
internal sealed class SyntheticLoad(Dice dice) : IBaseLoad
{
    private const double KvarPerKw = 0.33;
    private const double StandbyKw = 0.09;
    private const double FridgeKw = 0.09;
    private const double FridgeCycleMinutes = 50;
    private const double FridgeDuty = 0.35;

    private static readonly Habit[] Habits =
    [
        new(Hour: 6.5, ReachHours: 1, Minutes: 100, Kw: 0.25, Chance: 1), // morning lights
        new(Hour: 7, ReachHours: 1.5, Minutes: 4, Kw: 2.2, Chance: 0.9), // kettle
        new(Hour: 7.25, ReachHours: 1.5, Minutes: 5, Kw: 1, Chance: 0.6), // toaster
        new(Hour: 9, ReachHours: 2, Minutes: 420, Kw: 0.15, Chance: 0.5), // somebody at home
        new(Hour: 12.25, ReachHours: 1.5, Minutes: 20, Kw: 1.5, Chance: 0.4), // lunch
        new(Hour: 14, ReachHours: 8, Minutes: 25, Kw: 2, Chance: 0.6), // washing machine
        new(Hour: 16, ReachHours: 6, Minutes: 60, Kw: 1.8, Chance: 0.3), // tumble dryer
        new(Hour: 16.75, ReachHours: 1.5, Minutes: 360, Kw: 0.35, Chance: 1), // evening lights and screens
        new(Hour: 18, ReachHours: 2, Minutes: 30, Kw: 1.8, Chance: 0.85), // hob
        new(Hour: 18, ReachHours: 2, Minutes: 40, Kw: 2, Chance: 0.45), // oven
        new(Hour: 20.5, ReachHours: 3, Minutes: 4, Kw: 2.2, Chance: 0.8), // kettle
    ];

    private readonly double size = dice["size"].Between(0.7, 1.3);
    private readonly double fridgeOffset = dice["fridge"].Fraction;
    private (DateTimeOffset Start, DateTimeOffset End, double Kw)[] uses = [];
    private long usesDay;

    public (double Kw, double Kvar) At(DateTimeOffset time)
    {
        var day = Days.Of(time, startHour: 3);
        if (day != usesDay)
        {
            (uses, usesDay) = ([.. PlanUses(day)], day);
        }

        var fridgeRuns = ((time.TimeOfDay.TotalMinutes / FridgeCycleMinutes) + fridgeOffset) % 1 < FridgeDuty;
        var kw = (StandbyKw * size) + (fridgeRuns ? FridgeKw : 0);
        foreach (var use in uses)
        {
            kw += time >= use.Start && time < use.End ? use.Kw : 0;
        }

        return (kw, kw * KvarPerKw);
    }

    private IEnumerable<(DateTimeOffset, DateTimeOffset, double)> PlanUses(long day)
    {
        foreach (var (index, habit) in Habits.Index())
        {
            var luck = dice[day][index];
            if (luck["happens"].Fraction < habit.Chance)
            {
                var start = Days.At(day, luck["hour"].Around(dice["habit"].Around(habit.Hour, 1), habit.ReachHours));
                yield return (start, start.AddMinutes(habit.Minutes * luck["length"].Between(0.7, 1.3)), habit.Kw * size);
            }
        }
    }

    private sealed record Habit(double Hour, double ReachHours, double Minutes, double Kw, double Chance);
}
