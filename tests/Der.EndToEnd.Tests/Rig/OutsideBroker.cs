using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Der.Link;
using MQTTnet.Server;

namespace Der.EndToEnd.Tests.Rig;

public enum BrokerKind
{
    MqttNet,
    Mosquitto,
}

/// <summary>A broker on loopback with no rules and no storage, so that it restarts empty.</summary>
internal sealed class OutsideBroker : IAsyncDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly string? mosquittoPath;
    private Process? mosquitto;
    private MqttServer? server;

    private OutsideBroker(string? mosquittoPath)
    {
        this.mosquittoPath = mosquittoPath;
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        Address = new Broker("127.0.0.1", ((IPEndPoint)listener.LocalEndpoint).Port);
    }

    public Broker Address { get; }

    public static async Task<OutsideBroker> StartAsync(BrokerKind kind = BrokerKind.MqttNet)
    {
        var broker = new OutsideBroker(kind == BrokerKind.Mosquitto ? Checkout.Program("mosquitto") : null);
        await broker.ResumeAsync();
        return broker;
    }

    public async Task ResumeAsync()
    {
        if (mosquittoPath is null)
        {
            server = new MqttServerFactory().CreateMqttServer(new MqttServerOptionsBuilder()
                .WithDefaultEndpoint()
                .WithDefaultEndpointBoundIPAddress(IPAddress.Loopback)
                .WithDefaultEndpointBoundIPV6Address(IPAddress.None)
                .WithDefaultEndpointPort(Address.Port)
                .Build());
            await server.StartAsync();
            return;
        }

        var settings = $"listener {Address.Port} {Address.Host}\nallow_anonymous true\nset_tcp_nodelay true\nlog_dest none\n";
        var process = mosquitto = Process.Start(mosquittoPath, ["-c", folder.Write("mosquitto.conf", settings)]);
        await Eventually.TrueAsync(async () => process.HasExited || await IsListeningAsync());
        Assert.False(process.HasExited, "Mosquitto did not start.");
    }

    public async Task StopAsync()
    {
        mosquitto?.Kill();
        await (mosquitto?.WaitForExitAsync() ?? server?.StopAsync() ?? Task.CompletedTask);
        mosquitto?.Dispose();
        server?.Dispose();
        (mosquitto, server) = (null, null);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        folder.Dispose();
    }

    private async Task<bool> IsListeningAsync()
    {
        using var client = new TcpClient();
        await client.ConnectAsync(Address.Host, Address.Port).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return client.Connected;
    }
}
