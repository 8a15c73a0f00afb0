using Microsoft.Extensions.Logging;

namespace Der.Drivers.Mqtt;

internal static partial class MqttDriverLog
{
    [LoggerMessage(2201, LogLevel.Warning, "{Sensor} is unknown: nothing fresh has come on {Topic}")]
    public static partial void SensorSilent(this ILogger logger, string sensor, string topic);

    [LoggerMessage(2202, LogLevel.Warning, "{Sensor} is unknown: {Topic} carries {Payload}; check its field, unit and scale")]
    public static partial void SensorUnreadable(this ILogger logger, string sensor, string topic, string payload);

    [LoggerMessage(2203, LogLevel.Information, "{Sensor} is being read from {Topic}")]
    public static partial void SensorHeard(this ILogger logger, string sensor, string topic);
}
