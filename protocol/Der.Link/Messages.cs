using Der.Protocol;

namespace Der.Link;

/// <summary>A message of the protocol as it arrived: either the message, or the reason for refusing it.</summary>
public sealed record Received<T>(Topic Topic, T? Message, string? Refusal)
    where T : class, IMessage
{
    /// <summary>It comes from the broker's store, so its age is unknown.</summary>
    public bool IsRetained { get; init; }
}

/// <summary>Carries the protocol's messages over a link, each on its own topic.</summary>
public static class Messages
{
    public const string AnyParty = "+";

    public static Packet Pack<T>(string zone, string party, T message)
        where T : class, IMessage
    {
        var topic = new Topic(zone, party, T.Channel);
        return new Packet(topic.ToString(), MessageCodec.Encode(message), topic.IsRetained);
    }

    /// <param name="party">An id, or <see cref="AnyParty"/>.</param>
    public static void Subscribe<T>(
        this MqttLink link, string zone, string party, Func<Received<T>, CancellationToken, Task> handle)
        where T : class, IMessage
    {
        link.Subscribe(new Topic(zone, party, T.Channel).ToString(), (packet, token) =>
        {
            if (!Topic.TryParse(packet.Topic, out var topic))
            {
                const string Reason = "the topic's id must be 1 to 64 letters, digits, dots, hyphens or underscores.";
                return handle(new Received<T>(new Topic(zone, AnyParty, T.Channel), null, Reason), token);
            }

            // This is how a retained message is removed from a broker. It says nothing new.
            if (packet.Payload.IsEmpty && topic.IsRetained)
            {
                return Task.CompletedTask;
            }

            _ = MessageCodec.TryDecode<T>(packet.Payload.Span, out var message, out var refusal);
            return handle(new Received<T>(topic, message, refusal) { IsRetained = packet.IsRetained }, token);
        });
    }
}
