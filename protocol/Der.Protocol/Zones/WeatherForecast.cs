using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Der.Protocol;

/// <summary>The weather expected in a zone. Values between points are interpolated.</summary>
public sealed record WeatherForecast : IMessage, IHasRules
{
    public static Channel Channel => Channel.Forecast;

    [Description("The forecast issued last replaces the others.")]
    public required DateTimeOffset IssuedAt { get; init; }

    [Description("In order of time.")]
    [Length(2, 1000)]
    public required IReadOnlyList<WeatherPoint> Points { get; init; }

    string? IHasRules.FindFault() => Points.Zip(Points.Skip(1), (point, next) => next.At <= point.At).Contains(true)
        ? "points must be in order of time."
        : null;
}

public sealed record WeatherPoint
{
    public required DateTimeOffset At { get; init; }

    [Description("Outdoor temperature.")]
    [Range(-90, 70.0)]
    public double? TemperatureC { get; init; }

    [Description("Global irradiance on a horizontal surface.")]
    [Range(0, 1500.0)]
    public double? IrradianceWPerM2 { get; init; }
}
