using System.IO.Compression;
using System.Text.Json;
using Der.Operations.Activations;
using Der.Operations.Rebates;
using Der.Operations.Settling;
using Der.Operations.Subscriptions;
using Der.Server.Api;
using NodaTime;

namespace Der.Server.Storage;

/// <summary>
/// A zone's decisions and accounts, each as compressed JSON. What <c>Commit</c> is given is on the disk, all or none of it,
/// when it returns.
/// </summary>
internal sealed class Records(ZoneStore store)
{
    private const string Activations = "activations";
    private const string Contracts = "contracts";
    private const string Claims = "claims";
    private const string Settlements = "settlements";

    public void Commit(Activation activation) => store.CommitRecords(Activations, [(activation.Request.Id, Pack(activation))]);

    public void Commit(IEnumerable<ContractTerms> terms) =>
        store.CommitRecords(Contracts, [.. terms.Select(one => ($"{one.From:yyyy-MM}/{one.Home}", Pack(one)))]);

    public void Commit(Settlement settlement) =>
        store.CommitRecords(Settlements, [($"{settlement.Month:yyyy-MM}/{settlement.Revision:000000}", Pack(settlement))]);

    public void Keep(RebateClaim claim) => store.KeepRecord(Claims, $"{claim.Month:yyyy-MM}/{claim.Home}", Pack(claim));

    public IEnumerable<Activation> RecallActivations() => store.RecallRecords(Activations, "").Select(Unpack<Activation>);

    public IEnumerable<ContractTerms> RecallContracts() => store.RecallRecords(Contracts, "").Select(Unpack<ContractTerms>);

    public IEnumerable<RebateClaim> RecallClaims() => store.RecallRecords(Claims, "").Select(Unpack<RebateClaim>);

    /// <summary>The first revision first.</summary>
    public IEnumerable<Settlement> RecallSettlements(YearMonth month) =>
        store.RecallRecords(Settlements, $"{month:yyyy-MM}/").Select(Unpack<Settlement>);

    private static byte[] Pack<T>(T record)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            JsonSerializer.Serialize(gzip, record, ApiJson.Options);
        }

        return packed.ToArray();
    }

    private T Unpack<T>(byte[] packed)
    {
        try
        {
            using var gzip = new GZipStream(new MemoryStream(packed), CompressionMode.Decompress);
            return JsonSerializer.Deserialize<T>(gzip, ApiJson.Options) ?? throw new JsonException("A record is empty.");
        }
        catch (Exception cause) when (cause is JsonException or InvalidDataException)
        {
            throw new InvalidDataException($"{store.Path} is damaged: {cause.Message}", cause);
        }
    }
}
