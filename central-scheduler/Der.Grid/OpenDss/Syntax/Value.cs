using System.Buffers;
using System.Globalization;
using Der.Grid.Controls;
using Der.Grid.Numerics;

namespace Der.Grid.OpenDss.Syntax;

/// <summary>The text of a value. What it means depends on the property it is given to.</summary>
internal readonly record struct Value(string Text, bool IsQuoted = false)
{
    public const int MaxConductors = 24;

    private static readonly char[] Separators = [' ', '\t', ',', '|'];
    private static readonly SearchValues<char> QuotesAndComments = SearchValues.Create("\"'([{!");

    public string Quoted => DssException.Quote(Text);

    public bool IsNone => Text.Length == 0 || Text.Equals("none", StringComparison.OrdinalIgnoreCase);

    public static bool TryParse(ReadOnlySpan<char> text, out double number) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && double.IsFinite(number);

    /// <summary>In quotes, a number can be a formula.</summary>
    public double Number()
    {
        if (TryParse(Text, out var number))
        {
            return number;
        }

        return IsQuoted ? ReversePolish.Evaluate(Text) : throw new DssException($"{Quoted} is not a number");
    }

    public double Positive() => Number() is > 0 and var number ? number : throw new DssException($"{Quoted} must be above zero");

    public double NotNegative() =>
        Number() is >= 0 and var number ? number : throw new DssException($"{Quoted} must not be negative");

    public double Percent() => Number() / 100;

    public double PowerFactor() => Number() is >= -1 and <= 1 and not 0 and var factor
        ? factor
        : throw new DssException($"{Quoted} is not a power factor, which lies between -1 and 1 and is not 0");

    public int Integer(int least, int most)
    {
        var number = Math.Round(Number());
        return number >= least && number <= most
            ? (int)number
            : throw new DssException($"{Quoted} must be from {least} to {most}");
    }

    public int ConductorCount() => Integer(1, MaxConductors);

    public bool Boolean() => Text.ToLowerInvariant() switch
    {
        ['y' or 't', ..] or "1" => true,
        ['n' or 'f', ..] or "0" => false,
        _ => throw new DssException($"{Quoted} is neither yes nor no"),
    };

    public bool IsDelta() => Text.ToLowerInvariant() switch
    {
        ['d', ..] or ['l', 'l', ..] => true,
        ['w' or 'y', ..] or ['l', 'n', ..] => false,
        _ => throw new DssException($"{Quoted} is neither wye nor delta"),
    };

    public PhaseChoice Phase() => TryParse(Text, out _) ? new PhaseChoice(ConductorCount()) : Choice("avg", "max", "min") switch
    {
        "avg" => PhaseChoice.Mean,
        "max" => PhaseChoice.Highest,
        _ => PhaseChoice.Lowest,
    };

    /// <summary>The first choice that the text is short for, or that is short for the text.</summary>
    public string Choice(params ReadOnlySpan<string> choices)
    {
        foreach (var choice in choices)
        {
            var length = Math.Min(choice.Length, Text.Length);
            if (length > 0 && string.Compare(choice, 0, Text, 0, length, StringComparison.OrdinalIgnoreCase) == 0)
            {
                return choice;
            }
        }

        throw new DssException($"{Quoted} is not one of {string.Join(", ", choices)}");
    }

    /// <summary>The members of an array.</summary>
    public Value[] Items() => Text.AsSpan().ContainsAny(QuotesAndComments)
        ? [.. Tokenizer.Split(Text.Replace('|', ' ')).Select(parameter => parameter.Value)]
        : Array.ConvertAll(Text.Split(Separators, StringSplitOptions.RemoveEmptyEntries), item => new Value(item));

    public double[] Numbers() => Array.ConvertAll(Items(), item => item.Number());

    public Complex Pair() =>
        Numbers() is [var real, var imaginary]
            ? new Complex(real, imaginary)
            : throw new DssException($"{Quoted} must be two numbers");

    /// <summary>
    /// Written in full or as the lower triangle, with or without bars between the rows. Only the lower triangle counts.
    /// </summary>
    public ComplexMatrix SymmetricMatrix(int order)
    {
        var rows = Array.ConvertAll(Text.Split('|', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries),
            row => new Value(row).Numbers());
        if (rows is [var all] && order > 1)
        {
            var triangle = Enumerable.Range(0, order).Select(row => all[(row * (row + 1) / 2)..]);
            rows = all.Length == order * order ? [.. all.Chunk(order)]
                : all.Length == order * (order + 1) / 2 ? [.. triangle]
                : rows;
        }

        if (rows.Length < order || rows.Take(order).Where((row, index) => row.Length <= index).Any())
        {
            throw new DssException($"the matrix is too small for {order} phases; give the number of phases first");
        }

        return ComplexMatrix.Create(order, (row, column) => rows[Math.Max(row, column)][Math.Min(row, column)]);
    }
}
