using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using Der.Hosting.Running;
using Der.Link;
using Der.Protocol;
using Microsoft.Extensions.Logging;
using MQTTnet.Protocol;
using MQTTnet.Server;

namespace Der.Server.Brokering;

/// <summary>MQTTnet's broker, with the protocol's access rules. It restarts empty, and the zones fill it again.</summary>
internal sealed class EmbeddedBroker : IAsyncDisposable
{
    private const int MaxPayloadBytes = 2 * Bounds.MaxMessageBytes;
    private const string SessionKey = "der";

    // All of a zone's homes report in the same second, and the reports queue for one client.
    private const int MaxQueuedMessages = 100_000;

    private readonly IPEndPoint listen;
    private readonly TimeProvider time;
    private readonly ILogger logger;
    private readonly LogGate logGate;
    private readonly MqttServerOptions options;
    private readonly MqttServer server;

    private readonly TaskCompletionSource<IReadOnlyDictionary<string, IReadOnlySet<string>>> homesByZone =
        new(TaskCreationOptions.RunContinuationsAsynchronously);

    public EmbeddedBroker(IPEndPoint listen, TimeProvider time, ILogger logger)
    {
        (this.listen, this.time, this.logger, logGate) = (listen, time, logger, new LogGate(time));
        var isVersion4 = listen.AddressFamily == AddressFamily.InterNetwork;
        options = new MqttServerOptionsBuilder()
            .WithDefaultEndpoint()
            .WithDefaultEndpointBoundIPAddress(isVersion4 ? listen.Address : IPAddress.None)
            .WithDefaultEndpointBoundIPV6Address(isVersion4 ? IPAddress.None : listen.Address)
            .WithDefaultEndpointPort(listen.Port)
            .WithConnectionBacklog(1024)
            .WithMaxPendingMessagesPerClient(MaxQueuedMessages)
            .Build();

        server = new MqttServerFactory().CreateMqttServer(options, [new NamingListener()]);
        server.ValidatingConnectionAsync += CheckConnectionAsync;
        server.InterceptingSubscriptionAsync += CheckSubscription;
        server.InterceptingPublishAsync += CheckMessage;
    }

    public string ServerUsername { get; } = "server";

    /// <summary>It never leaves this process, so no other client can publish plans or evict the server.</summary>
    public string ServerPassword { get; } = RandomNumberGenerator.GetHexString(48);

    /// <summary>Until <see cref="Admit"/> is called, all clients but the server's are kept waiting.</summary>
    public async Task<Broker> ListenAsync()
    {
        try
        {
            await server.StartAsync();
        }
        catch (SocketException cause)
        {
            throw new IOException($"Cannot listen on {listen}: {cause.Message}. Choose another port with --mqtt-port.", cause);
        }

        if (!IPAddress.IsLoopback(listen.Address))
        {
            logger.OpenToNetwork(listen);
        }

        var address = listen.Address.Equals(IPAddress.Any) ? IPAddress.Loopback : listen.Address;
        address = address.Equals(IPAddress.IPv6Any) ? IPAddress.IPv6Loopback : address;
        return new Broker(address.ToString(), options.DefaultEndpointOptions.Port);
    }

    public void Admit(IReadOnlyDictionary<string, IReadOnlySet<string>> homes) => homesByZone.SetResult(homes);

    public async ValueTask DisposeAsync()
    {
        homesByZone.TrySetCanceled();
        await server.StopAsync();
        server.Dispose();
    }

    private async Task CheckConnectionAsync(ValidatingConnectionEventArgs client)
    {
        var isLocal = client.RemoteEndPoint is IPEndPoint remote && IPAddress.IsLoopback(remote.Address);
        client.AssignedClientIdentifier = string.IsNullOrEmpty(client.ClientId) ? NamingListener.NewClientId() : null;
        var rules = new AccessRules(client.AssignedClientIdentifier ?? client.ClientId, isLocal);
        var zones = rules.IsServer ? null : await homesByZone.Task;
        var refusal = rules switch
        {
            _ when zones is null => HasServerPassword(client) ? null : "that id is the server's own",
            { Home: var (zone, _) } => zones.ContainsKey(zone) ? null : $"there is no zone '{zone}'",
            _ => ClientIds.ClaimsHome(rules.ClientId) ? "a home's client id is home/ZONE/HOME" : null,
        };

        if (refusal is not null)
        {
            (client.ReasonCode, client.ReasonString) = (MqttConnectReasonCode.NotAuthorized, refusal);
            if (logGate.Admits(rules.ClientId))
            {
                logger.ClientRefused(LogGate.Printable(rules.ClientId), refusal);
            }
        }

        var isStranger = rules.Home is var (itsZone, home) && zones?.GetValueOrDefault(itsZone)?.Contains(home) != true;
        client.SessionItems[SessionKey] = new Session(rules, isStranger, rules.Home is null ? null : new MessageBudget(time));
    }

    private bool HasServerPassword(ValidatingConnectionEventArgs client) =>
        CryptographicOperations.FixedTimeEquals(client.RawPassword, Encoding.UTF8.GetBytes(ServerPassword));

    private Task CheckSubscription(InterceptingSubscriptionEventArgs subscription)
    {
        var filter = subscription.TopicFilter.Topic;
        var refusal = subscription.SessionItems[SessionKey] is Session session ? session.Rules.RefuseSubscribing(filter) : "";
        if (refusal is not null)
        {
            subscription.ProcessSubscription = false;
            subscription.Response.ReasonCode = MqttSubscribeReasonCode.NotAuthorized;
            LogRefusal(subscription.ClientId, filter, refusal);
        }

        return Task.CompletedTask;
    }

    private Task CheckMessage(InterceptingPublishEventArgs publication)
    {
        var message = publication.ApplicationMessage;
        var session = publication.SessionItems[SessionKey] as Session;
        var (code, refusal) = session switch
        {
            null => (MqttPubAckReasonCode.NotAuthorized, ""),
            _ when session.Rules.RefusePublishing(message.Topic) is { } reason => (MqttPubAckReasonCode.NotAuthorized, reason),
            { Rules.IsServer: false } when message.Payload.Length > MaxPayloadBytes =>
                (MqttPubAckReasonCode.QuotaExceeded, $"a message may have {Bounds.MaxMessageBytes} bytes"),
            { Budget: { } budget } when !budget.TrySpend() =>
                (MqttPubAckReasonCode.QuotaExceeded, $"a home may send {MessageBudget.PerSecond} messages a second"),
            _ => (MqttPubAckReasonCode.Success, null),
        };

        if (refusal is not null)
        {
            publication.ProcessPublish = false;
            (publication.Response.ReasonCode, publication.Response.ReasonString) = (code, refusal);
            LogRefusal(publication.ClientId, message.Topic, refusal);
        }
        else if (session?.IsStranger == true)
        {
            // A home that the zone does not have is let in to be told so, but leaves nothing behind.
            message.Retain = false;
        }

        return Task.CompletedTask;
    }

    private void LogRefusal(string clientId, string topic, string reason)
    {
        if (logGate.Admits($"{clientId} {reason}"))
        {
            logger.TopicRefused(LogGate.Printable(clientId), LogGate.Printable(topic), reason);
        }
    }

    private sealed record Session(AccessRules Rules, bool IsStranger, MessageBudget? Budget);
}
