using System.Text;

namespace Der.Tables.Reading;

public enum DecimalMark
{
    Point,
    Comma,
}

public enum DateOrder
{
    DayFirst,
    MonthFirst,
}

/// <summary>What the user says about a file. Whatever is null is found out from the file.</summary>
public sealed record TableOptions
{
    public Encoding? Encoding { get; init; }

    public char? Separator { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    public DateOrder? DateOrder { get; init; }

    public string? Sheet { get; init; }
}
