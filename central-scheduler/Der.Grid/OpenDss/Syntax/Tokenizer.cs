using System.Buffers;

namespace Der.Grid.OpenDss.Syntax;

/// <param name="Name">Null for a value given by position.</param>
internal readonly record struct Parameter(string? Name, Value Value);

/// <summary>Splits one line of a script into its parameters.</summary>
internal static class Tokenizer
{
    private const string Blanks = " \t\u00A0\uFEFF\u001A";
    private const string OpeningQuotes = "\"'([{";
    private const string ClosingQuotes = "\"')]}";

    private static readonly SearchValues<char> WordEnds = SearchValues.Create(Blanks + ",=!/");

    public static List<Parameter> Split(ReadOnlySpan<char> line)
    {
        var parameters = new List<Parameter>();
        line = line.TrimStart(Blanks);
        if (line is ['~', ..])
        {
            parameters.Add(new Parameter(null, new Value("~")));
            line = line[1..];
        }

        for (line = line.TrimStart(Blanks + ","); !IsAtEnd(line); line = line.TrimStart(Blanks + ","))
        {
            var first = Take(ref line);
            if (line is ['=', ..])
            {
                line = line[1..].TrimStart(Blanks);
                parameters.Add(new Parameter(first.Text, Take(ref line)));
            }
            else
            {
                parameters.Add(new Parameter(null, first));
            }
        }

        return parameters;
    }

    private static bool IsAtEnd(ReadOnlySpan<char> rest) => rest is [] or ['!', ..] or ['/', '/', ..];

    // A quote that is never closed runs to the end of the line.
    private static Value Take(ref ReadOnlySpan<char> rest)
    {
        var quote = rest.IsEmpty ? -1 : OpeningQuotes.IndexOf(rest[0]);
        if (quote >= 0)
        {
            var length = rest[1..].IndexOf(ClosingQuotes[quote]);
            var content = length < 0 ? rest[1..] : rest.Slice(1, length);
            rest = length < 0 ? [] : rest[(length + 2)..].TrimStart(Blanks);
            return new Value(content.Trim(Blanks).ToString(), IsQuoted: true);
        }

        var word = rest[..WordLength(rest)];
        rest = rest[word.Length..].TrimStart(Blanks);
        return new Value(word.ToString());
    }

    private static int WordLength(ReadOnlySpan<char> rest)
    {
        var length = 0;
        while (rest[length..].IndexOfAny(WordEnds) is >= 0 and var found)
        {
            length += found;
            if (rest[length] != '/' || IsAtEnd(rest[length..]))
            {
                return length;
            }

            length++;
        }

        return rest.Length;
    }
}
