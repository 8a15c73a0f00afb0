using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Der.Input.Documents;

/// <summary>Parses one YAML document. Scalars stay text until a reader asks for a type, so the country NO is not false.</summary>
internal sealed class YamlSyntax
{
    private const int MaxAliasedValues = 1_000_000;

    private readonly string file;
    private readonly SyntaxTree tree;
    private readonly List<(int Line, int Column)> places = [];
    private readonly Dictionary<AnchorName, int> anchors = [];
    private readonly Stack<AnchorName> openAnchors = [];
    private int aliasedValues;

    public YamlSyntax(string file)
    {
        this.file = file;
        tree = new SyntaxTree([], place => places[place]);
    }

    public SyntaxTree Parse(string text)
    {
        var parser = new Parser(new StringReader(text));
        try
        {
            while (parser.MoveNext() && parser.Current is { } next)
            {
                Append(next);
            }
        }
        catch (YamlException exception)
        {
            throw WrongBlank(text)
                ?? Refuse(exception.Start, $"this is not valid YAML: {Wording.Shorten(exception.Message, 160)}");
        }
        catch (Exception exception) when (exception is InvalidOperationException or ArgumentException)
        {
            // The library's scanner fails in these ways on some unclosed brackets and malformed tags.
            throw Refuse(parser.Current?.End ?? Mark.Empty, "this is not valid YAML: check the brackets and quotes from here on");
        }

        return tree;
    }

    /// <summary>Tabs and pasted no-break spaces look like spaces, and the library's error for them points elsewhere.</summary>
    private InputException? WrongBlank(string text)
    {
        var number = 0;
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            number++;
            var content = line.TrimStart();
            var isIndentWrong = content is not ([] or ['#', ..]) && line[..^content.Length].ContainsAnyExcept(' ');
            if (isIndentWrong || line.Contains(":\u00A0", StringComparison.Ordinal))
            {
                const string Cause = "this is not valid YAML: use plain spaces here, not tabs or no-break spaces";
                return new InputException(new InputError(file, number, Cause));
            }
        }

        return null;
    }

    private void Append(ParsingEvent next)
    {
        var isNull = next is Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" or "Null" or "NULL" };
        if (tree.Count > 0 && tree.Depth == 0 && next is NodeEvent && !isNull)
        {
            throw Refuse(next.Start, "a second document starts here, but the file may hold only one");
        }

        switch (next)
        {
            case Scalar scalar when isNull:
                Remember(scalar.Anchor, tree.Count);
                tree.Add(new Token(TokenKind.Null, Place(scalar.Start), 0));
                break;
            case Scalar scalar:
                Remember(scalar.Anchor, tree.Count);
                tree.AddDecoded(Place(scalar.Start), scalar.Value);
                break;
            case NodeEvent when tree.Depth >= SyntaxTree.MaxDepth:
                throw Refuse(next.Start, Wording.TooDeep);
            case NodeEvent container:
                openAnchors.Push(container.Anchor);
                tree.Open(container is MappingStart ? TokenKind.Object : TokenKind.List, Place(container.Start));
                break;
            case MappingEnd or SequenceEnd:
                Remember(openAnchors.Pop(), tree.Close());
                break;
            case AnchorAlias alias:
                Expand(alias);
                break;
        }
    }

    private void Expand(AnchorAlias alias)
    {
        if (!anchors.TryGetValue(alias.Value, out var first))
        {
            throw Refuse(alias.Start, $"the alias {Wording.Quote(alias.Value.Value)} names no anchor that ends before it");
        }

        var end = tree.After(first);
        aliasedValues += end - first;
        if (aliasedValues > MaxAliasedValues)
        {
            throw Refuse(alias.Start, $"aliases expand to more than the limit of {MaxAliasedValues:N0} values");
        }

        for (var index = first; index < end; index++)
        {
            tree.Add(tree[index]);
        }
    }

    private void Remember(AnchorName anchor, int index)
    {
        if (!anchor.IsEmpty)
        {
            anchors[anchor] = index;
        }
    }

    private int Place(Mark mark)
    {
        places.Add(((int)mark.Line, (int)mark.Column));
        return places.Count - 1;
    }

    private InputException Refuse(Mark mark, string cause) =>
        new(new InputError(file, (int)mark.Line, cause) { Column = (int)mark.Column });
}
