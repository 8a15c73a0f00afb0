using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace Der.Server.Api;

/// <summary>The two files in a data folder by which an operator's commands find the server and prove their right.</summary>
public static class ApiAccess
{
    public const string TokenFile = "operator-token";
    public const string AddressFile = "api-address";

    private const int TokenBytes = 32;

    /// <summary>Makes one on the first start, and whenever the file has been removed.</summary>
    /// <exception cref="IOException">The file holds something too short to be a token.</exception>
    internal static string ReadOrCreateToken(string path)
    {
        if (!File.Exists(path))
        {
            WritePrivately(path, Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(TokenBytes)));
        }

        var token = File.ReadAllText(path).Trim();
        return token.Length >= TokenBytes
            ? token
            : throw new IOException($"{path} holds fewer than {TokenBytes} characters. Remove it, and a new token is made.");
    }

    internal static bool Admits(string? authorization, string token) =>
        authorization?.Split(' ', 2, StringSplitOptions.TrimEntries) is [var scheme, var given]
        && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)
        && CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given), Encoding.UTF8.GetBytes(token));

    /// <summary>The file appears whole or not at all.</summary>
    internal static void WritePrivately(string path, string line)
    {
        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        var draft = $"{path}.new";
        using (var file = new FileStream(draft, options))
        {
            file.Write(Encoding.UTF8.GetBytes($"{line}\n"));
            file.Flush(flushToDisk: true);
        }

        File.Move(draft, path, overwrite: true);
    }
}
