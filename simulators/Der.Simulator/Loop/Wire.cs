using Der.Protocol;

namespace Der.Simulator.Loop;

/// <summary>Carries messages through the protocol's codec, so that each side sees just what it would get over MQTT.</summary>
internal sealed class Wire
{
    public int RefusedCount { get; private set; }

    public string? FirstRefusal { get; private set; }

    /// <param name="receive">Returns null, or its reason for refusing the message.</param>
    public void Send<T>(string party, T message, Func<T, string?> receive)
        where T : class, IMessage
    {
        if (MessageCodec.TryDecode<T>(MessageCodec.Encode(message), out var received, out var refusal))
        {
            refusal = receive(received);
        }

        if (refusal is not null)
        {
            RefusedCount++;
            FirstRefusal ??= $"{T.Channel} of '{party}': {refusal}";
        }
    }
}
