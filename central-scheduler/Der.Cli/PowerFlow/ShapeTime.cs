using System.Globalization;

namespace Der.Cli.PowerFlow;

/// <summary>Times since the start of a model's load shapes, as they are typed and shown.</summary>
internal static class ShapeTime
{
    public const double MaxDays = 200 * 365;

    /// <summary>Null unless the text is hours:minutes, or a number and one of s, m, min, h and d.</summary>
    public static TimeSpan? Parse(string text)
    {
        var seconds = text.Trim().ToLowerInvariant() switch
        {
            [.. var hours, ':', >= '0' and <= '5' and var tens, var ones] => 3600 * Number(hours) + 60 * Number($"{tens}{ones}"),
            [.. var number, 's'] => Number(number),
            [.. var number, 'm', 'i', 'n'] => 60 * Number(number),
            [.. var number, 'm'] => 60 * Number(number),
            [.. var number, 'h'] => 3600 * Number(number),
            [.. var number, 'd'] => 86_400 * Number(number),
            _ => null,
        };
        return seconds is >= 0 and <= MaxDays * 86_400 ? TimeSpan.FromSeconds(seconds.Value) : null;
    }

    /// <summary>As in OpenDSS, time advances before each step is solved.</summary>
    public static TimeSpan[] Series(TimeSpan? start, TimeSpan step, int count) =>
        [.. Enumerable.Range(1, count).Select(index => (start ?? TimeSpan.Zero) + index * step)];

    public static string Show(TimeSpan time) =>
        $"{(long)time.TotalHours}:{time.Minutes:00}{(time.Seconds > 0 ? $":{time.Seconds:00}" : "")}";

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;
}
