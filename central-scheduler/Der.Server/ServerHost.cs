using Der.Hosting.Running;
using Der.Hosting.Storage;
using Der.Link;
using Der.Server.Api;
using Der.Server.Brokering;
using Der.Server.Zones;
using Microsoft.Extensions.Logging;

namespace Der.Server;

/// <summary>The server: its data folder, its broker unless it uses an outside one, and its zones.</summary>
public sealed class ServerHost : IAsyncDisposable
{
    private readonly DataFolder folder;
    private readonly Dictionary<string, ZoneHost> zones = [];
    private EmbeddedBroker? embedded;
    private ApiHost? api;

    private ServerHost(DataFolder folder, Broker broker) => (this.folder, Broker) = (folder, broker);

    /// <summary>Where clients on this machine find the broker.</summary>
    public Broker Broker { get; private set; }

    /// <summary>The same for the HTTP API, if there is one.</summary>
    public Uri? ApiAddress => api?.Address;

    public IReadOnlyDictionary<string, ZoneHost> Zones => zones;

    /// <summary>Takes the data folder and the port, and recalls each zone. Homes are served once it is run.</summary>
    /// <exception cref="IOException">The folder, a database or the port cannot be used.</exception>
    public static async Task<ServerHost> OpenAsync(ServerOptions options, ILoggerFactory log)
    {
        var server = new ServerHost(new DataFolder(options.DataFolder), options.OutsideBroker ?? new Broker("localhost"));
        try
        {
            if (options.OutsideBroker is null)
            {
                server.embedded = new EmbeddedBroker(options.Listen, options.Time, log.CreateLogger("broker"));
                server.Broker = await server.embedded.ListenAsync();
            }

            server.OpenZones(options, log);
            if (options.Http is { } http)
            {
                server.api = await ApiHost.StartAsync(http, server.zones, server.folder, log.CreateLogger("api"));
            }

            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    /// <summary>Returns once cancelled, with all that was received on the disk.</summary>
    public Task RunAsync(CancellationToken stop) =>
        Services.RunAsync([.. zones.Values.SelectMany(zone => zone.Services), AdmitClientsAsync], stop);

    public async ValueTask DisposeAsync()
    {
        if (api is not null)
        {
            await api.DisposeAsync();
        }

        if (embedded is not null)
        {
            await embedded.DisposeAsync();
        }

        foreach (var zone in zones.Values)
        {
            zone.Dispose();
        }

        folder.Dispose();
    }

    private void OpenZones(ServerOptions options, ILoggerFactory log)
    {
        var login = Broker with { Username = embedded?.ServerUsername ?? Broker.Username };
        login = login with { Password = embedded?.ServerPassword ?? Broker.Password };
        foreach (var zone in options.Zones)
        {
            var id = zone.Settings.Id;
            zones.Add(id, new ZoneHost(zone, options, login, folder.PathOf($"zone-{id}.db"), log.CreateLogger($"zone {id}")));
        }
    }

    // A report that came before its zone had subscribed would be lost, and the next is five minutes away.
    private async Task AdmitClientsAsync(CancellationToken stop)
    {
        await Task.WhenAll(zones.Values.Select(zone => zone.FirstConnection)).WaitAsync(stop);
        embedded?.Admit(zones.ToDictionary(zone => zone.Key, zone => zone.Value.HomeIds));
    }
}
