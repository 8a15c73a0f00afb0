using NodaTime;

namespace Der.Tariffs;

/// <summary>A moment as a tariff sees it.</summary>
public readonly record struct TariffTime(LocalDateTime Local, bool IsWorkingDay);

public enum DayKind
{
    All,

    /// <summary>Monday to Friday, except the tariff's holidays.</summary>
    Working,

    NonWorking,
}

/// <summary>Recurring hours on the local clock. The default is always.</summary>
public sealed record Times
{
    /// <summary>From 1 to 12. Empty means every month.</summary>
    public IReadOnlyList<int> Months { get; init; } = [];

    public DayKind Days { get; init; }

    public LocalTime From { get; init; }

    /// <summary>Excluded. If it is not after <see cref="From"/>, the hours run across midnight.</summary>
    public LocalTime Until { get; init; }

    public bool Contains(TariffTime time)
    {
        var clock = time.Local.TimeOfDay;
        var isInHours = From < Until ? From <= clock && clock < Until : From <= clock || clock < Until;
        var isOnDay = Days == DayKind.All || time.IsWorkingDay == (Days == DayKind.Working);
        return isInHours && isOnDay && (Months.Count == 0 || Months.Contains(time.Local.Month));
    }
}
