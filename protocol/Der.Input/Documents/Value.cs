using System.Text.Json;

namespace Der.Input.Documents;

/// <summary>One value of a <see cref="Document"/>. Asking for a type that it does not have records an error.</summary>
public readonly struct Value
{
    private readonly Document document;
    private readonly int index;

    internal Value(Document document, int index) => (this.document, this.index) = (document, index);

    public bool IsNull => Tree[index].Kind == TokenKind.Null;

    public bool IsList => Tree[index].Kind == TokenKind.List;

    public bool IsObject => Tree[index].Kind == TokenKind.Object;

    private SyntaxTree Tree => document.Tree;

    /// <summary>Records an error at this value. The file, place and path are added to the cause.</summary>
    public void Report(string cause) => document.Report(index, cause);

    public double AsNumber(Bounds bounds)
    {
        if (!Tree.TryGetNumber(index, out var number))
        {
            var hasComma = Tree.TextOf(index).Contains(',');
            Expected(hasComma ? "a number with a decimal point and no commas" : "a number");
        }
        else if (!bounds.Contains(number))
        {
            Report($"must be {bounds}, but is {number}");
        }
        else
        {
            return number;
        }

        return bounds.Placeholder;
    }

    public int AsWholeNumber(int min, int max)
    {
        var number = AsNumber(Bounds.Between(min, max));
        if (!double.IsInteger(number))
        {
            Expected("a whole number");
        }

        return (int)number;
    }

    /// <summary>Text that is not blank, without the spaces around it. A number counts, as it is written.</summary>
    public string AsText()
    {
        var text = Tree.TextOf(index).Trim();
        if (text.Length == 0)
        {
            Expected("some text");
        }

        return text;
    }

    public bool AsFlag()
    {
        var word = Tree.TextOf(index).Trim().ToUpperInvariant();
        var isTrue = word is "TRUE" or "YES" or "ON";
        if (!isTrue && word is not ("FALSE" or "NO" or "OFF"))
        {
            Expected("true or false");
        }

        return isTrue;
    }

    /// <summary>One of an enum's names, in any case and with or without hyphens. Null if it is none of them.</summary>
    public T? AsChoice<T>()
        where T : struct, Enum
    {
        var text = Tree.TextOf(index);
        if (Choices<T>.ByFoldedName.TryGetValue(Wording.Fold(text), out var choice))
        {
            return choice;
        }

        var names = Choices<T>.Names;
        Report($"must be one of {string.Join(", ", names)}, but is {Describe()}{Wording.Suggest(text, names)}");
        return null;
    }

    public IReadOnlyList<Value> AsList(int maxCount = int.MaxValue)
    {
        if (!IsList)
        {
            Expected("a list");
            return [];
        }

        var items = new List<Value>();
        for (var item = index + 1; item < Tree.After(index); item = Tree.After(item))
        {
            if (items.Count == maxCount)
            {
                Report($"has more than the limit of {maxCount:N0} items");
                return [];
            }

            items.Add(new Value(document, item));
        }

        return items;
    }

    /// <summary>If this is no object, the result has no fields and reports none as missing.</summary>
    public Fields AsObject()
    {
        if (IsObject)
        {
            return document.ObjectAt(index);
        }

        Expected("an object with named fields");
        return new Fields(document, index);
    }

    private void Expected(string what) => Report($"must be {what}, but is {Describe()}");

    private string Describe() => Tree[index].Kind switch
    {
        TokenKind.Null => "empty",
        TokenKind.List => "a list",
        TokenKind.Object => "an object",
        _ => Wording.Quote(Tree.TextOf(index)),
    };

    private static class Choices<T>
        where T : struct, Enum
    {
        public static readonly string[] Names = [.. Enum.GetNames<T>().Select(JsonNamingPolicy.CamelCase.ConvertName)];
        public static readonly Dictionary<string, T> ByFoldedName = Enum.GetNames<T>().ToDictionary(Wording.Fold, Enum.Parse<T>);
    }
}
