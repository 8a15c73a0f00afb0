using System.Globalization;
using System.Text.RegularExpressions;
using Der.Input.Documents;
using NodaTime;
using NodaTime.Text;

namespace Der.Tariffs;

internal static partial class ClockFields
{
    public static DateTimeZone? Zone(this Fields fields)
    {
        var zones = DateTimeZoneProviders.Tzdb;
        var name = fields.OptionalText("timeZone");
        var zone = name is null ? null : zones.GetZoneOrNull(name);
        if (zone is null && name is { Length: > 0 })
        {
            fields.Report("timeZone", $"must be a time zone such as Europe/Oslo{Wording.Suggest(name, zones.Ids)}");
        }

        return zone;
    }

    public static Times Times(this Fields fields)
    {
        var times = new Times
        {
            Months = [.. fields.OptionalList("months", 12).Select(month => month.AsWholeNumber(1, 12))],
            Days = fields.OptionalChoice<DayKind>("days") ?? DayKind.All,
        };
        if (fields.OptionalText("hours") is not { Length: > 0 } text)
        {
            return times;
        }

        var hours = HourRange().Match(text);
        if (!hours.Success)
        {
            fields.Report("hours", $"must be a range such as 06:00-22:00, but is {Wording.Quote(text)}");
            return times;
        }

        return times with { From = ClockOf(hours.Groups[1].Value), Until = ClockOf(hours.Groups[2].Value) };

        static LocalTime ClockOf(string text) =>
            text == "24:00" ? LocalTime.Midnight : LocalTime.FromTimeOnly(TimeOnly.Parse(text, CultureInfo.InvariantCulture));
    }

    public static Holidays Holidays(this Fields fields)
    {
        var holidays = new Holidays();
        foreach (var value in fields.OptionalList("holidays", AmountFields.MaxItems))
        {
            var text = value.AsText();
            if (EasterOffset().Match(text) is { Success: true, Groups: [_, var days] })
            {
                holidays.DaysAfterEaster.Add(days.Success ? int.Parse(days.Value, CultureInfo.InvariantCulture) : 0);
            }
            else if (AnnualDatePattern.Iso.Parse(text).TryGetValue(default, out var yearly))
            {
                holidays.Yearly.Add(yearly);
            }
            else if (LocalDatePattern.Iso.Parse(text).TryGetValue(default, out var once))
            {
                holidays.Once.Add(once);
            }
            else
            {
                value.Report($"must be like 12-25, 2026-06-19 or easter+1, but is {Wording.Quote(text)}");
            }
        }

        return holidays;
    }

    [GeneratedRegex(@"^((?:[01]?[0-9]|2[0-3]):[0-5][0-9]) *[-–] *((?:[01]?[0-9]|2[0-3]):[0-5][0-9]|24:00)$")]
    private static partial Regex HourRange();

    [GeneratedRegex("^easter([+-][0-9]{1,2})?$", RegexOptions.IgnoreCase)]
    private static partial Regex EasterOffset();
}
