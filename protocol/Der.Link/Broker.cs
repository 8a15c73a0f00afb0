using System.Diagnostics.CodeAnalysis;

namespace Der.Link;

/// <summary>Where an MQTT broker is, and how to log in to it.</summary>
public sealed record Broker(string Host, int Port = Broker.DefaultPort)
{
    public const int DefaultPort = 1883;

    public string? Username { get; init; }

    public string? Password { get; init; }

    /// <summary>Reads <c>HOST</c>, <c>HOST:PORT</c> or <c>mqtt://HOST:PORT</c>.</summary>
    public static bool TryParse(string text, [NotNullWhen(true)] out Broker? broker)
    {
        var isParsed = Uri.TryCreate(text.Contains("://") ? text : $"mqtt://{text}", UriKind.Absolute, out var uri);
        broker = isParsed && uri is { Scheme: "mqtt", Host.Length: > 0, Port: not 0, UserInfo: "", PathAndQuery: "/" or "" }
            ? new Broker(uri.DnsSafeHost, uri.Port < 0 ? DefaultPort : uri.Port)
            : null;
        return broker is not null;
    }

    /// <summary>The address alone, so that the password stays out of logs.</summary>
    public override string ToString() => Host.Contains(':') ? $"[{Host}]:{Port}" : $"{Host}:{Port}";
}
