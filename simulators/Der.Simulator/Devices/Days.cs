namespace Der.Simulator.Devices;

/// <summary>Numbers the days, so that each can have its own luck.</summary>
internal static class Days
{
    /// <param name="startHour">The hour at which one day gives way to the next.</param>
    public static long Of(DateTimeOffset time, double startHour = 0) => time.AddHours(-startHour).UtcTicks / TimeSpan.TicksPerDay;

    /// <summary>The whole minute nearest to so many hours after the day's midnight.</summary>
    public static DateTimeOffset At(long day, double hour) =>
        new DateTimeOffset(day * TimeSpan.TicksPerDay, TimeSpan.Zero).AddMinutes(Math.Round(hour * 60));

    public static bool IsWeekend(long day) => At(day, 0).DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;
}
