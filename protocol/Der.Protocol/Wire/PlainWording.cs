using System.Text.Json;
using System.Text.RegularExpressions;

namespace Der.Protocol;

/// <summary>Rewords the serializer's complaints, which name .NET types, for senders that know only the schemas.</summary>
internal static partial class PlainWording
{
    public static string Of(string complaint)
    {
        if (Missing().Match(complaint) is { Success: true } missing)
        {
            return $"required fields are missing: {missing.Groups["names"].Value}";
        }

        if (WrongType().Match(complaint) is { Success: true } wrong)
        {
            return $"it must be {KindOf(wrong.Groups["type"].Value)}.";
        }

        var isNull = complaint.Contains("null values", StringComparison.Ordinal);
        return isNull ? "it must not be null." : TypeName().Replace(complaint, "");
    }

    private static string KindOf(string type) => type switch
    {
        _ when type.Contains("List", StringComparison.Ordinal) => "a list",
        _ when type.Contains("System.Double", StringComparison.Ordinal) => "a number",
        _ when type.Contains("System.Int", StringComparison.Ordinal) => "a whole number",
        _ when type.Contains("System.Boolean", StringComparison.Ordinal) => "true or false",
        _ when type.Contains("System.String", StringComparison.Ordinal) => "a string",
        _ when type.Contains("System.DateTimeOffset", StringComparison.Ordinal) => "a time with an offset",
        _ when Type.GetType(OwnType().Match(type).Value) is { IsEnum: true } choice =>
            $"one of {string.Join(", ", Enum.GetNames(choice).Select(JsonNamingPolicy.CamelCase.ConvertName))}",
        _ => "a JSON object",
    };

    [GeneratedRegex("was missing required properties[^:]*: (?<names>.*)")]
    private static partial Regex Missing();

    [GeneratedRegex("^The JSON value could not be converted to (?<type>.*)")]
    private static partial Regex WrongType();

    [GeneratedRegex(@"Der\.Protocol\.\w+")]
    private static partial Regex OwnType();

    [GeneratedRegex(@" (encountered during deserialization of|for|on) type '[^']*'")]
    private static partial Regex TypeName();
}
