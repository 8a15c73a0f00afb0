using Microsoft.Extensions.Logging;
using MQTTnet;

namespace Der.Link;

/// <summary>An MQTT 5 client that keeps connecting and subscribing. It queues nothing while the broker is away.</summary>
public sealed class MqttLink(LinkSettings settings, ILogger logger)
{
    private const int BriefConnectionsOfAClash = 4;

    private static readonly TimeSpan ClashMemory = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan FarewellTimeout = TimeSpan.FromSeconds(2);

    private readonly Backoff backoff = new(settings.Retry, Random.Shared);
    private readonly List<(string Filter, Func<Packet, CancellationToken, Task> Handle)> subscriptions = [];
    private volatile Connection? current;
    private string? loggedFailure;
    private int hasLoggedRefusal;
    private long? clashedAt;

    /// <summary>Raised on every connection, once it is subscribed. The broker may have lost all that it knew.</summary>
    public event Action? Connected;

    public bool IsConnected => current is not null;

    /// <summary>Another client has lately seemed to use this one's id.</summary>
    public bool IsIdentityClashing => clashedAt is { } at && settings.Time.GetElapsedTime(at) < ClashMemory;

    /// <summary>Call it before <see cref="RunAsync"/>. Messages are handled one at a time, in order.</summary>
    public void Subscribe(string filter, Func<Packet, CancellationToken, Task> handle) => subscriptions.Add((filter, handle));

    /// <summary>Completes when the broker has answered.</summary>
    public async Task<Delivery> PublishAsync(Packet packet, CancellationToken token)
    {
        try
        {
            return current is { } connection ? Judge(packet, await connection.PublishAsync(packet, token)) : Delivery.Failed;
        }
        catch (Exception)
        {
            // MQTTnet calls a cancellation a timeout. Anything else means that the connection is going down, which is logged.
            token.ThrowIfCancellationRequested();
            return Delivery.Failed;
        }
    }

    /// <summary>Keeps the link up until cancelled.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            await HoldConnectionAsync(stop);
            await Task.Delay(backoff.NextWait(), settings.Time, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task HoldConnectionAsync(CancellationToken stop)
    {
        // Retained messages arrive with the subscription, and must wait until their handlers are able to answer.
        var announced = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var connection = new Connection(async packet =>
        {
            await announced.Task;
            await DispatchAsync(packet, stop);
        });
        try
        {
            await connection.OpenAsync(settings, subscriptions.Select(subscription => subscription.Filter).Distinct(), stop);
            var openedAt = settings.Time.GetTimestamp();
            await AnnounceAsync(connection, stop);
            announced.SetResult();
            var ending = await connection.Ended.WaitAsync(stop);
            NoteEnd(ending, settings.Time.GetElapsedTime(openedAt));
        }
        catch (Exception) when (stop.IsCancellationRequested)
        {
            await SayFarewellAsync(connection).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        catch (Exception failure)
        {
            NoteFailure(failure is OperationCanceledException ? "it did not answer" : failure.GetBaseException().Message);
        }
        finally
        {
            current = null;
            announced.TrySetCanceled(CancellationToken.None);
        }
    }

    private async Task AnnounceAsync(Connection connection, CancellationToken stop)
    {
        if (settings.Greeting is { } greeting)
        {
            Judge(greeting, await connection.PublishAsync(greeting, stop));
        }

        (current, loggedFailure, hasLoggedRefusal) = (connection, null, 0);
        Connected?.Invoke();
        logger.Connected(settings.Broker, settings.ClientId);
    }

    private async Task SayFarewellAsync(Connection connection)
    {
        using var timeout = new CancellationTokenSource(FarewellTimeout);
        if (settings.Will is { } will)
        {
            await connection.PublishAsync(will, timeout.Token);
        }

        await connection.CloseAsync(timeout.Token);
    }

    private async Task DispatchAsync(Packet packet, CancellationToken stop)
    {
        foreach (var (filter, handle) in subscriptions)
        {
            try
            {
                if (MqttTopicFilterComparer.Compare(packet.Topic, filter) == MqttTopicFilterCompareResult.IsMatch)
                {
                    await handle(packet, stop);
                }
            }
            catch (Exception failure) when (!stop.IsCancellationRequested)
            {
                logger.HandlerFailed(failure, filter);
            }
        }
    }

    private Delivery Judge(Packet packet, MqttClientPublishReasonCode answer)
    {
        var delivery = answer switch
        {
            MqttClientPublishReasonCode.Success => Delivery.Accepted,
            MqttClientPublishReasonCode.NoMatchingSubscribers => Delivery.Unheard,
            _ => Delivery.Failed,
        };

        if (delivery == Delivery.Failed && Interlocked.Exchange(ref hasLoggedRefusal, 1) == 0)
        {
            logger.PublishRefused(settings.Broker, packet.Topic, answer);
        }

        return delivery;
    }

    private void NoteEnd(MqttClientDisconnectedEventArgs ending, TimeSpan duration)
    {
        backoff.NoteConnection(duration);

        // Not every broker says why it closed a connection.
        var isTakenOver = ending.Reason == MqttClientDisconnectReason.SessionTakenOver;
        var isClashing = isTakenOver || backoff.BriefConnections >= BriefConnectionsOfAClash;
        clashedAt = isClashing ? settings.Time.GetTimestamp() : clashedAt;
        if (isTakenOver || backoff.BriefConnections == BriefConnectionsOfAClash)
        {
            logger.IdentityClash(settings.Broker, settings.ClientId);
        }
        else
        {
            logger.ConnectionLost(settings.Broker);
        }
    }

    private void NoteFailure(string cause)
    {
        if (cause != loggedFailure)
        {
            loggedFailure = cause;
            logger.CannotConnect(settings.Broker, cause.TrimEnd('.'));
        }
    }
}
