using Der.Home.Clock;

namespace Der.Home.Metering;

/// <summary>What flowed during some length of time.</summary>
public sealed record Energy
{
    public TimeSpan Duration { get; init; }

    public double ImportKwh { get; init; }

    public double ExportKwh { get; init; }

    /// <summary>Import less export, without any of the controlled devices or PV.</summary>
    public double UncontrolledKwh { get; init; }

    /// <summary>Null if there is no PV, or it was curtailed.</summary>
    public double? PvKwh { get; init; }

    /// <summary>Drawn by the devices that a limit names. Null if none did.</summary>
    public double? NamedDevicesKwh { get; init; }

    public bool IsEstimated { get; init; }

    internal Energy Plus(Energy? earlier) => earlier is null ? this : new Energy
    {
        Duration = Duration + earlier.Duration,
        ImportKwh = ImportKwh + earlier.ImportKwh,
        ExportKwh = ExportKwh + earlier.ExportKwh,
        UncontrolledKwh = UncontrolledKwh + earlier.UncontrolledKwh,
        PvKwh = PvKwh + earlier.PvKwh,
        NamedDevicesKwh = NamedDevicesKwh + earlier.NamedDevicesKwh ?? NamedDevicesKwh ?? earlier.NamedDevicesKwh,
        IsEstimated = IsEstimated || earlier.IsEstimated,
    };

    /// <summary>The same mean powers, for another length of time.</summary>
    internal Energy Over(TimeSpan duration)
    {
        var share = duration / Duration;
        return this with
        {
            Duration = duration,
            ImportKwh = ImportKwh * share,
            ExportKwh = ExportKwh * share,
            UncontrolledKwh = UncontrolledKwh * share,
            PvKwh = PvKwh * share,
            NamedDevicesKwh = NamedDevicesKwh * share,
        };
    }

    /// <summary>Shares it evenly among the clock periods that it touches, and names each by its start.</summary>
    internal IEnumerable<(DateTimeOffset Start, Energy Part)> Split(DateTimeOffset end, TimeSpan period)
    {
        for (var time = end - Duration; time < end;)
        {
            var start = TimeMath.Floor(time, period);
            var until = TimeMath.Min(start + period, end);
            yield return (start, Over(until - time));
            time = until;
        }
    }
}
