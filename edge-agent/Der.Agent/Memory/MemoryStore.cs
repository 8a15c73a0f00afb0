using System.IO.Compression;
using System.Security.Cryptography;
using Der.Home;
using Der.Hosting.Storage;
using LiteDB;
using Microsoft.Extensions.Logging;
using JsonSerializer = System.Text.Json.JsonSerializer;

namespace Der.Agent.Memory;

internal interface IMemoryStore
{
    /// <summary>Returns once it is on the disk.</summary>
    void Save(HomeMemory memory);
}

/// <summary>Keeps the memory as one document, so that a power cut leaves the old one or the new, and never a mixture.</summary>
internal sealed class MemoryStore : IMemoryStore, IDisposable
{
    private const int Format = 2;
    private const string Collection = "memory";
    private const string Key = "home";

    private readonly string folderPath;
    private readonly RecoveringDatabase database;
    private DataFolder? folder;

    public MemoryStore(string folderPath)
    {
        this.folderPath = folderPath;
        database = new RecoveringDatabase(Path.Combine(folderPath, "agent.db"), Format);
    }

    /// <summary>Null if there is none, or it cannot be had. A worn-out card must not leave a home without its agent.</summary>
    /// <exception cref="FolderInUseException">Another agent has the folder.</exception>
    public HomeMemory? Load(ILogger logger)
    {
        try
        {
            folder ??= new DataFolder(folderPath);
            return LoadOrSetAside(logger);
        }
        catch (Exception cause) when (cause is UnauthorizedAccessException or (IOException and not FolderInUseException))
        {
            logger.MemoryUnreadable(cause.Message);
            return null;
        }
    }

    public void Save(HomeMemory memory)
    {
        folder ??= new DataFolder(folderPath);

        // A month of readings is written with every save, and would wear the card out if it were not packed.
        using var buffer = new MemoryStream();
        using (var packer = new BrotliStream(buffer, CompressionLevel.Optimal))
        {
            JsonSerializer.Serialize(packer, memory, System.Text.Json.JsonSerializerOptions.Web);
        }

        // LiteDB has no checksums, and cards do flip bits.
        var packed = buffer.ToArray();
        var document = new BsonDocument { ["_id"] = Key, ["brotli"] = packed, ["sha256"] = SHA256.HashData(packed) };
        database.Commit(file => file[Collection].Upsert(document));
    }

    public void Dispose()
    {
        database.Dispose();
        folder?.Dispose();
    }

    private HomeMemory? LoadOrSetAside(ILogger logger)
    {
        try
        {
            return database.Read(file => file[Collection].FindById(Key) is { } document ? Decode(document) : null);
        }
        catch (InvalidDataException damage)
        {
            logger.MemorySetAside(damage.Message, DatabaseFile.SetAside(database.Path));
            return null;
        }
    }

    private HomeMemory? Decode(BsonDocument document)
    {
        var packed = document["brotli"].AsBinary;
        if (!SHA256.HashData(packed).AsSpan().SequenceEqual(document["sha256"].AsBinary))
        {
            throw new InvalidDataException($"{database.Path} is damaged: its checksum is wrong.");
        }

        using var json = new BrotliStream(new MemoryStream(packed), CompressionMode.Decompress);
        return JsonSerializer.Deserialize<HomeMemory>(json, System.Text.Json.JsonSerializerOptions.Web);
    }
}
