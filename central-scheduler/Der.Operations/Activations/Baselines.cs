using Der.Operations.Forecasting;
using Der.Operations.Register;

namespace Der.Operations.Activations;

/// <summary>What homes were expected to take before an activation was decided. Its relief is measured against this.</summary>
internal sealed class Baselines(Almanac almanac)
{
    /// <summary>The stretch that stands for an activation with no end.</summary>
    public static readonly TimeSpan OpenEnded = TimeSpan.FromHours(2);

    private static readonly TimeSpan Longest = TimeSpan.FromDays(1);

    /// <summary>The mean by the home's plan, and by its habits where no plan reaches. Null for a home with no agent.</summary>
    public double? ExpectedKw(HomeRecord home, DateTimeOffset start, DateTimeOffset? end)
    {
        var length = end - start ?? OpenEnded;
        var count = (int)Math.Ceiling((length < Longest ? length : Longest) / Protocol.Reading.Period);
        var step = (length < Longest ? length : Longest) / count;
        return home.HasReported ? Enumerable.Range(0, count).Average(index => KwAt(home, start + (step * (index + 0.5)))) : null;
    }

    /// <summary>As if its devices went on as they last reported.</summary>
    public double PresentKw(HomeRecord home, DateTimeOffset now) =>
        home.Uncontrolled.PredictKw(almanac.At(now))
        + (home.Report?.UnplannedKw + home.Report?.Devices.Sum(device => device.PowerKw) ?? 0);

    private double KwAt(HomeRecord home, DateTimeOffset time) =>
        home.Outlook is { Timeline: var timeline } outlook && time >= timeline.Start && time < timeline.Ends[^1]
            ? outlook.NetKw[timeline.Ends.Count(end => end <= time)]
            : home.Net.PredictKw(almanac.At(time));
}
