using Der.Protocol;

namespace Der.Link;

/// <summary>The MQTT client ids by which a broker can tell who is who.</summary>
public static class ClientIds
{
    private const string HomePrefix = "home/";
    private const string ServerPrefix = "server/";

    public static string OfHome(string zone, string home) => $"{HomePrefix}{zone}/{home}";

    public static string OfServer(string zone) => $"{ServerPrefix}{zone}";

    public static bool ClaimsServer(string clientId) => clientId.StartsWith(ServerPrefix, StringComparison.Ordinal);

    public static bool ClaimsHome(string clientId) => clientId.StartsWith(HomePrefix, StringComparison.Ordinal);

    /// <summary>Null unless the id is a well-formed home's.</summary>
    public static (string Zone, string Home)? HomeOf(string clientId) =>
        ClaimsHome(clientId) && clientId.Split('/') is [_, var zone, var home] && Topic.IsValidId(zone) && Topic.IsValidId(home)
            ? (zone, home)
            : null;
}
