using Microsoft.Extensions.Logging;
using MQTTnet;

namespace Der.Link;

internal static partial class LinkLog
{
    [LoggerMessage(1001, LogLevel.Information, "Connected to the broker at {Broker} as {ClientId}")]
    public static partial void Connected(this ILogger logger, Broker broker, string clientId);

    [LoggerMessage(1002, LogLevel.Warning, "Lost the broker at {Broker}; trying again until it is back")]
    public static partial void ConnectionLost(this ILogger logger, Broker broker);

    [LoggerMessage(1003, LogLevel.Warning, "Cannot connect to the broker at {Broker}: {Cause}; trying again until it works")]
    public static partial void CannotConnect(this ILogger logger, Broker broker, string cause);

    [LoggerMessage(1004, LogLevel.Error,
        "The broker at {Broker} dropped this client, probably for another named {ClientId}; each needs its own id")]
    public static partial void IdentityClash(this ILogger logger, Broker broker, string clientId);

    [LoggerMessage(1005, LogLevel.Error,
        "The broker at {Broker} refused a message on {Topic} ({Answer}); check its access rules")]
    public static partial void PublishRefused(
        this ILogger logger, Broker broker, string topic, MqttClientPublishReasonCode answer);

    [LoggerMessage(1006, LogLevel.Error, "A message on {Filter} could not be handled, and was dropped")]
    public static partial void HandlerFailed(this ILogger logger, Exception failure, string filter);
}
