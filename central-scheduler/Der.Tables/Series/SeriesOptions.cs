using Der.Tables.Reading;
using NodaTime;

namespace Der.Tables.Series;

public enum Unit
{
    Kwh,
    Wh,
    Mwh,
    Kw,
    W,
    Mw,
}

/// <summary>Which end of its interval a time stands for.</summary>
public enum StampSide
{
    Start,
    End,
}

public enum ValueKind
{
    /// <summary>Each value belongs to its own interval.</summary>
    Interval,

    /// <summary>A running total.</summary>
    Register,
}

/// <summary>What to make of several values for the same time.</summary>
public enum DuplicateRule
{
    /// <summary>Equal values count once. Values that differ leave a gap.</summary>
    Once,

    Last,
    Add,
}

/// <summary>What the user says about files of load or prices. Whatever is null or empty is found out from each file.</summary>
public sealed record SeriesOptions
{
    public TableOptions Table { get; init; } = new();

    /// <summary>The local clock. Times that carry an offset keep it.</summary>
    public DateTimeZone? TimeZone { get; init; }

    public Unit? Unit { get; init; }

    public StampSide? Stamps { get; init; }

    public ValueKind? Values { get; init; }

    public DuplicateRule Duplicates { get; init; }

    /// <summary>Columns are given by heading or by number, counted from 1.</summary>
    public string? TimeColumn { get; init; }

    public string? HourColumn { get; init; }

    public string? HomeColumn { get; init; }

    public IReadOnlyList<string> ValueColumns { get; init; } = [];

    /// <summary>Everything read belongs to one home of this name, as with one export for each year.</summary>
    public string? OneHome { get; init; }
}
