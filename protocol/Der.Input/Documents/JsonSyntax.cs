using System.Text;
using System.Text.Json;

namespace Der.Input.Documents;

/// <summary>Parses JSON, with the comments and trailing commas that people leave in it.</summary>
internal sealed class JsonSyntax(string file, byte[] utf8)
{
    private static readonly JsonReaderOptions Options = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = SyntaxTree.MaxDepth,
    };

    public SyntaxTree Parse()
    {
        var tree = new SyntaxTree(utf8, PlaceOf);
        var reader = new Utf8JsonReader(utf8, Options);
        try
        {
            while (reader.Read())
            {
                Append(ref reader, tree);
            }
        }
        catch (JsonException exception)
        {
            throw Refuse(OffsetOf(exception), CauseOf(exception, tree));
        }
        catch (InvalidOperationException)
        {
            throw Refuse((int)reader.TokenStartIndex, "this text has a \\u escape that is not a whole character");
        }

        return tree;
    }

    private static void Append(ref Utf8JsonReader reader, SyntaxTree tree)
    {
        var start = (int)reader.TokenStartIndex;
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject:
                tree.Open(TokenKind.Object, start);
                break;
            case JsonTokenType.StartArray:
                tree.Open(TokenKind.List, start);
                break;
            case JsonTokenType.EndObject or JsonTokenType.EndArray:
                tree.Close();
                break;
            case JsonTokenType.Null:
                tree.Add(new Token(TokenKind.Null, start, 0));
                break;
            case JsonTokenType.String or JsonTokenType.PropertyName when reader.ValueIsEscaped:
                tree.AddDecoded(start + 1, reader.GetString() ?? "");
                break;
            case JsonTokenType.String or JsonTokenType.PropertyName:
                tree.Add(new Token(TokenKind.Slice, start + 1, reader.ValueSpan.Length));
                break;
            default:
                tree.Add(new Token(TokenKind.Slice, start, reader.ValueSpan.Length));
                break;
        }
    }

    private string CauseOf(JsonException exception, SyntaxTree tree)
    {
        if (tree.Depth >= SyntaxTree.MaxDepth)
        {
            return Wording.TooDeep;
        }

        if (tree.Depth > 0 && utf8.AsSpan(OffsetOf(exception)).Trim(" \t\r\n,"u8).IsEmpty)
        {
            return "the file ends before its last } or ]; it may have been cut short";
        }

        // The framework's message ends with the position, counted from 0.
        return $"this is not valid JSON: {Wording.Shorten(exception.Message.Split(" LineNumber:")[0], 160)}";
    }

    private int OffsetOf(JsonException exception)
    {
        var lineStart = 0;
        for (var line = 0; line < exception.LineNumber; line++)
        {
            lineStart += utf8.AsSpan(lineStart).IndexOf((byte)'\n') + 1;
        }

        return (int)Math.Min(utf8.Length, lineStart + (exception.BytePositionInLine ?? 0));
    }

    private (int Line, int Column) PlaceOf(int offset)
    {
        var before = utf8.AsSpan(0, offset);
        var lineBreak = before.Contains((byte)'\n') ? (byte)'\n' : (byte)'\r';
        return (before.Count(lineBreak) + 1, Encoding.UTF8.GetCharCount(before[(before.LastIndexOf(lineBreak) + 1)..]) + 1);
    }

    private InputException Refuse(int offset, string cause)
    {
        var (line, column) = PlaceOf(offset);
        return new InputException(new InputError(file, line, cause) { Column = column });
    }
}
