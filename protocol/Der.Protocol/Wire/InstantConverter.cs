using System.Text.Json;
using System.Text.Json.Serialization;

namespace Der.Protocol;

/// <summary>Writes UTC, and refuses a time with no offset, which the framework would take for local time.</summary>
internal sealed class InstantConverter : JsonConverter<DateTimeOffset>
{
    public override DateTimeOffset Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType != JsonTokenType.String
            || !reader.TryGetDateTime(out var plain)
            || plain.Kind == DateTimeKind.Unspecified
            || !reader.TryGetDateTimeOffset(out var instant))
        {
            throw new JsonException("a time must carry its offset, as in 2027-01-15T17:00:00Z.");
        }

        // A Raspberry Pi that has not set its clock yet believes it is 1970.
        return instant.UtcDateTime.Year is >= 2000 and < 2200
            ? instant.ToUniversalTime()
            : throw new JsonException("a time must lie in the years 2000 to 2199.");
    }

    public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.UtcDateTime);
}
