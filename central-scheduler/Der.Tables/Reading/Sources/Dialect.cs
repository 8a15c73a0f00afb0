using System.Text.RegularExpressions;

namespace Der.Tables.Reading;

/// <summary>How a text file separates its cells.</summary>
internal sealed partial record Dialect(char Separator, bool HasQuotes)
{
    private const int SampleLines = 200;

    // In order of preference, since a comma may also be a decimal mark.
    private static readonly char[] Separators = ['\t', ';', '|', ','];

    public string Name => Separator switch
    {
        '\t' => "tabs",
        ';' => "semicolons",
        ',' => "commas",
        _ => $"\"{Separator}\"",
    };

    public static Dialect Detect(string head, char? given)
    {
        // Where quotes never open a cell, they are inch marks and the like.
        var hasQuotes = !head.Contains('"') || OpeningQuote().IsMatch(head);
        var declared = Declaration().Match(head);
        var separator = given ?? (declared.Success ? declared.Groups[1].Value[0] : MostRegular(head, hasQuotes));
        return new Dialect(separator, hasQuotes);
    }

    private static char MostRegular(string head, bool hasQuotes)
    {
        var lines = (hasQuotes ? Quoted().Replace(head, "x") : head)
            .Split(['\r', '\n'], SampleLines + 1, StringSplitOptions.RemoveEmptyEntries)
            .Take(SampleLines)
            .ToList();
        var linesWith = Separators.ToDictionary(mark => mark, mark => lines.Count(line => line.AsSpan().Trim().Contains(mark)));
        var most = linesWith.Values.Max();
        return Separators.FirstOrDefault(mark => linesWith[mark] > 0.6 * most, ',');
    }

    [GeneratedRegex(@"(^|[,;|\t\r\n]) *=?""")]
    private static partial Regex OpeningQuote();

    [GeneratedRegex(@"^""?sep=([,;|\t])", RegexOptions.IgnoreCase)]
    private static partial Regex Declaration();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();
}
