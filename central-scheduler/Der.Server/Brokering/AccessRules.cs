using Der.Link;
using Der.Protocol;

namespace Der.Server.Brokering;

/// <summary>Which topics a client may use. Each check returns null, or its reason for refusing.</summary>
/// <param name="IsLocal">It connects from the server's own machine.</param>
internal sealed record AccessRules(string ClientId, bool IsLocal)
{
    private const string OwnTopicsOnly = "a home reaches only its own topics";
    private const string ServerOnly = "only the server publishes there";

    public (string Zone, string Home)? Home { get; } = ClientIds.HomeOf(ClientId);

    /// <summary>The broker lets no client connect under such an id without the server's password.</summary>
    public bool IsServer => ClientIds.ClaimsServer(ClientId);

    public string? RefusePublishing(string topicText)
    {
        if (IsServer)
        {
            return null;
        }

        if (!Topic.TryParse(topicText, out var topic))
        {
            return "it is not a topic of the protocol";
        }

        var isZoneInput = topic.Channel is Channel.Measurement or Channel.Forecast;
        return topic.Channel switch
        {
            Channel.Plan or Channel.Limits or Channel.Refusal => ServerOnly,
            _ when Home is not null => !isZoneInput && Home == (topic.Zone, topic.Party) ? null : OwnTopicsOnly,
            _ => isZoneInput ? null : $"it needs the client id {ClientIds.OfHome(topic.Zone, topic.Party)}",
        };
    }

    public string? RefuseSubscribing(string filter)
    {
        if (Home is not var (zone, home))
        {
            return IsServer || IsLocal ? null : "only homes, and tools on the server's machine, may subscribe";
        }

        var planTopic = new Topic(zone, home, Channel.Plan).ToString();
        var ownPrefix = planTopic[..(planTopic.LastIndexOf('/') + 1)];
        return filter.StartsWith(ownPrefix, StringComparison.Ordinal) ? null : OwnTopicsOnly;
    }
}
