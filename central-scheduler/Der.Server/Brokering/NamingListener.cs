using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Server;
using MQTTnet.Server.Internal.Adapter;

namespace Der.Server.Brokering;

/// <summary>
/// A TCP listener that names MQTT 3 clients which come without an id, as <c>mosquitto_sub</c> does by default.
/// MQTTnet would turn them away, and has no hook that comes early enough.
/// </summary>
internal sealed class NamingListener : IMqttServerAdapter
{
    private readonly MqttTcpServerAdapter tcp = new();

    public Func<IMqttChannelAdapter, Task> ClientHandler { get; set; } = _ => Task.CompletedTask;

    public static string NewClientId() => $"unnamed-{RandomNumberGenerator.GetHexString(12, lowercase: true)}";

    public Task StartAsync(MqttServerOptions options, IMqttNetLogger logger)
    {
        tcp.ClientHandler = channel => ClientHandler(new NamingChannel(channel));
        return tcp.StartAsync(options, logger);
    }

    public Task StopAsync() => tcp.StopAsync();

    public void Dispose() => tcp.Dispose();

    private sealed class NamingChannel(IMqttChannelAdapter inner) : IMqttChannelAdapter
    {
        public long BytesReceived => inner.BytesReceived;

        public long BytesSent => inner.BytesSent;

        public X509Certificate2 ClientCertificate => inner.ClientCertificate;

        public EndPoint RemoteEndPoint => inner.RemoteEndPoint;

        public EndPoint LocalEndPoint => inner.LocalEndPoint;

        public bool IsSecureConnection => inner.IsSecureConnection;

        public MqttPacketFormatterAdapter PacketFormatterAdapter => inner.PacketFormatterAdapter;

        public async Task<MqttPacket> ReceivePacketAsync(CancellationToken cancellationToken)
        {
            var packet = await inner.ReceivePacketAsync(cancellationToken);
            var isVersion3 = PacketFormatterAdapter.ProtocolVersion != MqttProtocolVersion.V500;
            if (isVersion3 && packet is MqttConnectPacket { ClientId: null or "" } connect)
            {
                connect.ClientId = NewClientId();
            }

            return packet;
        }

        public Task SendPacketAsync(MqttPacket packet, CancellationToken cancellationToken) =>
            inner.SendPacketAsync(packet, cancellationToken);

        public Task ConnectAsync(CancellationToken cancellationToken) => inner.ConnectAsync(cancellationToken);

        public Task DisconnectAsync(CancellationToken cancellationToken) => inner.DisconnectAsync(cancellationToken);

        public void ResetStatistics() => inner.ResetStatistics();

        public void Dispose() => inner.Dispose();
    }
}
