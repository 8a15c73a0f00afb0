using NodaTime;

namespace Der.Tariffs;

/// <summary>The weekdays that a tariff treats as it does weekends.</summary>
public sealed class Holidays
{
    internal Holidays()
    {
    }

    public static Holidays None { get; } = new();

    internal HashSet<AnnualDate> Yearly { get; } = [];

    internal HashSet<LocalDate> Once { get; } = [];

    internal HashSet<int> DaysAfterEaster { get; } = [];

    internal bool IsWorkingDay(LocalDate date) =>
        date.DayOfWeek < IsoDayOfWeek.Saturday
        && !Yearly.Contains(new AnnualDate(date.Month, date.Day))
        && !Once.Contains(date)
        && !DaysAfterEaster.Contains(Period.DaysBetween(EasterSunday(date.Year), date));

    /// <summary>Gauss's rule for the Gregorian calendar, with Lichtenberg's correction.</summary>
    private static LocalDate EasterSunday(int year)
    {
        var century = year / 100;
        var skippedLeapDays = ((3 * century) + 3) / 4;
        var moonShift = 15 + skippedLeapDays - (((8 * century) + 13) / 25);
        var moonCycle = year % 19;
        var moonAge = ((19 * moonCycle) + moonShift) % 30;
        var fullMoonDayOfMarch = 21 + moonAge - ((moonAge + (moonCycle / 11)) / 29);
        return new LocalDate(year, 3, 1).PlusDays(fullMoonDayOfMarch - 1).Next(IsoDayOfWeek.Sunday);
    }
}
