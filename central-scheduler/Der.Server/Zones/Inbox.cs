using Der.Hosting.Running;
using Der.Link;
using Der.Protocol;
using Microsoft.Extensions.Logging;

namespace Der.Server.Zones;

/// <summary>Hands each message to the zone, or answers it with the reason why not.</summary>
internal sealed class Inbox(string zoneId, StoredZone zone, Outbox outbox, TimeProvider time, ILogger logger)
{
    private readonly LogGate logGate = new(time);

    public void SubscribeTo(MqttLink link)
    {
        Subscribe<Presence>(link, zone.Receive);
        Subscribe<HomeReport>(link, zone.Receive);
        Subscribe<Acknowledgement>(link, Receive);
        Subscribe<FeederMeasurement>(link, zone.Receive);
        Subscribe<WeatherForecast>(link, (_, forecast) => zone.Receive(forecast));
    }

    private void Subscribe<T>(MqttLink link, Func<string, T, string?> receive)
        where T : class, IMessage
    {
        link.Subscribe<T>(zoneId, Messages.AnyParty, (received, _) =>
        {
            var refusal = received.Message is { } message ? receive(received.Topic.Party, message) : received.Refusal;
            if (refusal is not null)
            {
                Refuse(received.Topic, refusal);
            }
            else if (received.Message is Acknowledgement acknowledgement)
            {
                outbox.Confirm(received.Topic.Party, acknowledgement);
            }
            else if (received.Message is HomeReport or Presence { Online: true })
            {
                outbox.Remind(received.Topic.Party);
            }

            return Task.CompletedTask;
        });
    }

    private string? Receive(string homeId, Acknowledgement acknowledgement)
    {
        if (zone.Receive(homeId, acknowledgement) is { } refusal)
        {
            return refusal;
        }

        if (acknowledgement.Refusal is { } reason && logGate.Admits($"{homeId} refusal"))
        {
            logger.RefusedByHome(homeId, LogGate.Printable(reason));
        }

        var theirEpoch = Math.Max(acknowledgement.Plan?.Epoch ?? 0, acknowledgement.Limits?.Epoch ?? 0);
        if (theirEpoch > zone.Epoch && logGate.Admits($"{homeId} epoch"))
        {
            logger.EpochOvertaken(homeId, theirEpoch, zone.Epoch);
        }

        return null;
    }

    private void Refuse(Topic topic, string reason)
    {
        if (logGate.Admits(topic.ToString()))
        {
            logger.MessageRefused(topic, reason);
        }

        // The protocol has no way to answer a measuring point or a weather source.
        if (topic.Channel is not (Channel.Measurement or Channel.Forecast) && Topic.IsValidId(topic.Party))
        {
            var shortReason = reason[..Math.Min(reason.Length, Bounds.MaxReasonLength)];
            outbox.Post(topic.Party, new Refusal { Topic = topic.ToString(), Reason = shortReason });
        }
    }
}
