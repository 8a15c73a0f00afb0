using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Der.Protocol;

/// <summary>Whether a home's agent is connected. The broker publishes the offline form as the agent's will.</summary>
public sealed record Presence : IMessage
{
    public static Channel Channel => Channel.Presence;

    public required bool Online { get; init; }

    [Description("The agent's name and version.")]
    [Length(1, 100)]
    public string? Agent { get; init; }
}
