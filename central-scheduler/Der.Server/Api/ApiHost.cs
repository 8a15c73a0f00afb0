using System.Net;
using System.Net.Sockets;
using Der.Hosting.Storage;
using Der.Server.Zones;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Der.Server.Api;

/// <summary>The web server. Every request needs the operator's token.</summary>
internal sealed class ApiHost : IAsyncDisposable
{
    private const int MaxBodyBytes = 32 << 20;
    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(2);

    private readonly WebApplication application;
    private readonly string addressPath;

    private ApiHost(WebApplication application, string addressPath, Uri address) =>
        (this.application, this.addressPath, Address) = (application, addressPath, address);

    /// <summary>Where clients on this machine find it.</summary>
    public Uri Address { get; }

    /// <exception cref="IOException">The port that was asked for, or the token's file, cannot be used.</exception>
    public static async Task<ApiHost> StartAsync(
        HttpOptions options, IReadOnlyDictionary<string, ZoneHost> zones, DataFolder folder, ILogger logger)
    {
        var token = ApiAccess.ReadOrCreateToken(folder.PathOf(ApiAccess.TokenFile));
        var application = Build(new IPEndPoint(options.Address, options.Port ?? HttpOptions.DefaultPort));
        application.Use(new Gatekeeper(token, logger).HandleAsync);
        application.UseRouting();
        new Routes(zones).MapTo(application.MapGroup("/api/v1"));
        try
        {
            await application.StartAsync();
        }
        catch (Exception cause) when (cause is IOException or SocketException)
        {
            await application.DisposeAsync();
            return options.Port is null
                ? await StartAsync(options with { Port = 0 }, zones, folder, logger)
                : throw new IOException(
                    $"The HTTP API cannot listen on {options.Address}:{options.Port}: {cause.GetBaseException().Message}", cause);
        }

        var isWildcard = options.Address.Equals(IPAddress.Any) || options.Address.Equals(IPAddress.IPv6Any);
        var endPoint = new IPEndPoint(isWildcard ? IPAddress.Loopback : options.Address, new Uri(application.Urls.First()).Port);
        if (!IPAddress.IsLoopback(options.Address))
        {
            logger.ApiOpenToNetwork(options.Address);
        }

        var host = new ApiHost(application, folder.PathOf(ApiAccess.AddressFile), new Uri($"http://{endPoint}"));
        ApiAccess.WritePrivately(host.addressPath, host.Address.ToString());
        return host;
    }

    public async ValueTask DisposeAsync()
    {
        File.Delete(addressPath);
        await application.StopAsync();
        await application.DisposeAsync();
    }

    private static WebApplication Build(IPEndPoint endPoint)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = MaxBodyBytes;
            kestrel.Listen(endPoint);
        });
        builder.Services.AddRoutingCore();
        builder.Services.AddSingleton<IHostLifetime, Unsignalled>();
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = ShutdownTimeout);
        return builder.Build();
    }

    // The server as a whole answers to signals, and stops this in its turn.
    private sealed class Unsignalled : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
