using System.Globalization;
using Der.Protocol;
using LiteDB;

namespace Der.Server.Storage;

/// <summary>One field of one document. Writing it twice does no harm.</summary>
internal readonly record struct Cell(string Collection, string Id, string Field);

/// <summary>
/// How history is laid out: a document for each hour and party, with a field for each minute that has a value.
/// Ids start with the hour, so that their order is that of time.
/// </summary>
internal static class HistoryRows
{
    public const string Readings = "readings";
    public const string Measurements = "measurements";
    public const string Forecasts = "forecasts";

    private const string HourFormat = "yyyy-MM-dd'T'HH";

    public static string HourOf(DateTimeOffset time) => time.UtcDateTime.ToString(HourFormat, CultureInfo.InvariantCulture);

    public static Cell CellOf(string collection, string party, DateTimeOffset time) =>
        new(collection, $"{HourOf(time)}/{party}", time.UtcDateTime.Minute.ToString("00", CultureInfo.InvariantCulture));

    public static IEnumerable<(string Party, DateTimeOffset Time, BsonValue Value)> CellsOf(BsonDocument document)
    {
        var parts = document["_id"].AsString.Split('/');
        var hour = DateTimeOffset.ParseExact(parts[0], HourFormat, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal);
        return document
            .Where(field => field.Key != "_id")
            .OrderBy(field => field.Key, StringComparer.Ordinal)
            .Select(field => (parts[1], hour.AddMinutes(int.Parse(field.Key, CultureInfo.InvariantCulture)), field.Value));
    }

    public static BsonValue Write(Reading reading) => new BsonArray(
        reading.ImportKwh,
        reading.ExportKwh,
        reading.UncontrolledKwh,
        reading.PvKwh is { } kwh ? new BsonValue(kwh) : BsonValue.Null);

    public static Reading ReadReading(DateTimeOffset start, BsonValue value) => new()
    {
        Start = start,
        ImportKwh = value[0],
        ExportKwh = value[1],
        UncontrolledKwh = value[2],
        PvKwh = value[3].IsNull ? null : value[3].AsDouble,
    };

    public static BsonValue Write(FeederMeasurement measurement) =>
        new BsonArray(measurement.PowerKw.Select(kw => new BsonValue(kw)));

    public static FeederMeasurement ReadMeasurement(DateTimeOffset at, BsonValue value) =>
        new() { At = at, PowerKw = [.. value.AsArray.Select(kw => kw.AsDouble)] };
}
