namespace Der.Protocol;

/// <summary>The payload of one of the protocol's topics.</summary>
public interface IMessage
{
    /// <summary>The kind of topic that carries it.</summary>
    static abstract Channel Channel { get; }
}
