using Der.Tables.Reading;

namespace Der.Tables.Series;

/// <param name="Home">Set where the heading names the home or price area.</param>
/// <param name="Channel">Tells apart the columns of one home that are added up.</param>
internal sealed record ValueColumn(Column Column, string? Home = null, string Channel = "");

/// <summary>What each column of a sheet with time series is taken to be.</summary>
internal sealed record Layout(Heading Heading, TimeColumns Time)
{
    public Column? Home { get; init; }

    /// <summary>Says what a row holds, such as import or export.</summary>
    public Column? Flow { get; init; }

    public Column? Unit { get; init; }

    public IReadOnlyList<ValueColumn> Values { get; init; } = [];

    public string File => Heading.Sheet.File;

    /// <summary>Where the times are in the headings, every column of values is a time of the same series.</summary>
    public bool HasTimesAcross => Heading.IsTransposed || Time.ClocksAcross.Count > 0;

    public static Layout Find(Heading heading, SeriesOptions options, bool isPrices)
    {
        var time = TimeColumns.Find(heading, options);
        var across = heading.IsTransposed
            ? heading.Columns.FindAll(column => StampReader.LooksLikeOne(column.Heading, acceptsNumbers: false, out _))
            : [.. time.ClocksAcross.Keys];
        var rest = heading.Columns.Except(time.All).Except(across).ToList();
        var unit = rest.Find(column => heading.Mostly(column, cell => Units.IsOne(cell) || cell is "m³" or "m3" or "kVArh"));
        var flow = rest.Find(column => column != unit && IsFlow(column, heading));
        rest.RemoveAll(column => column == unit || column == flow);

        var home = options.HomeColumn is { } name ? heading.Named(name, "--home-column") : FindHome(rest, heading, time);
        rest.RemoveAll(column => column == home);
        var layout = new Layout(heading, time) { Home = home, Flow = flow, Unit = unit };
        return layout with
        {
            Values = across.Count > 0
                ? [.. across.Select(column => new ValueColumn(column))]
                : ValueChoice.Among(rest, layout, options, isPrices),
        };
    }

    /// <summary>The unit that the headings or titles give for a column.</summary>
    public Unit? UnitOf(ValueColumn value) =>
        Units.In(Heading.CellsOf(value.Column).Take(1).Select(NumberReader.UnitOf).FirstOrDefault(""))
        ?? Units.In(value.Column.Heading)
        ?? (Heading.Titles.Select(Units.In).OfType<Unit>().Distinct().ToList() is [var only] ? (Unit?)only : null)
        ?? Units.In(Time.Date?.Heading ?? Home?.Heading ?? "")
        ?? Units.In(Path.GetFileNameWithoutExtension(File) is { Length: > 2 } name ? name : "");

    public string Describe()
    {
        var values = Values.Select(value => value.Column).ToList();
        var used = values.Concat(new[] { Time.Date, Time.Clock, Home, Flow, Unit }.OfType<Column>());
        var unused = Heading.Columns.Except(used).Where(column => column.Heading.Length > 0).ToList();
        string?[] parts =
        [
            Heading.Sheet.Form,
            Home is null ? null : $"names in {Home}",
            Time.Date is null ? null : $"times in {Time.Date}{(Time.Clock is null ? "" : $" and {Time.Clock}")}",
            HasTimesAcross ? $"a column for each of {values.Count:N0} times" : $"values in {Heading.List(values, 3)}",
            Values is [{ Channel.Length: > 0 }, _, ..] ? "added up" : null,
            Flow is null ? null : $"kind of row in {Flow}",
            unused.Count > 0 ? $"not used: {Heading.List(unused, 6)}" : null,
        ];
        return string.Join("; ", parts.OfType<string>());
    }

    private static bool IsFlow(Column column, Heading heading)
    {
        var isNamed =
            Words.Fold(column.Heading) is "register" or "readtype" or "direction" or "flow" or "sequence" or "lukemantyyppi";
        return isNamed
            ? !heading.Mostly(column, NumberReader.LooksLikeOne)
            : !Vocabulary.Home.IsIn(column.Heading)
                && heading.Mostly(column, cell => Vocabulary.Import.IsIn(cell) || Vocabulary.OtherFlow.IsIn(cell));
    }

    private static Column? FindHome(List<Column> columns, Heading heading, TimeColumns time)
    {
        var filled = columns.FindAll(column => heading.CellsOf(column).Count > 0);
        var (dateIndex, clockIndex) = (time.Date?.Index ?? 0, (time.Clock ?? time.Date)?.Index ?? 0);
        var timesRepeat = 2 * heading.Rows.DistinctBy(row => (row[dateIndex], row[clockIndex])).Count() <= heading.Rows.Count + 1;
        var named = filled.FindAll(column => Vocabulary.Home.IsIn(column.Heading)
            && !column.Heading.Any(char.IsDigit)
            && Units.In(column.Heading) is null
            && !Vocabulary.Value.IsIn(column.Heading));
        if (filled.Count + time.ClocksAcross.Count > 1 && named.Find(column => !HoldsValues(column)) is { } found)
        {
            return found;
        }

        // With an unknown heading, it takes text that comes first, or that tells rows of the same time apart.
        return filled.Find(column => heading.IsTransposed || (IsUnexplainedText(column) && (column.Index == 0 || timesRepeat)));

        bool IsUnexplainedText(Column column) => !heading.Mostly(column, NumberReader.LooksLikeOne)
            && !Vocabulary.Aside.IsIn(column.Heading)
            && !Vocabulary.Time.IsIn(column.Heading)
            && Words.Fold(column.Heading) != "type";

        // Under "Home A" stand values, and an "id" may just count the rows.
        bool HoldsValues(Column column)
        {
            var cells = heading.CellsOf(column);
            var numbers = cells.FindAll(NumberReader.LooksLikeOne);
            var isShort = numbers.Count == cells.Count && numbers.TrueForAll(cell => cell.Length < 7);
            var hasFractions = numbers.Exists(cell => cell.AsSpan().ContainsAny('.', ',') && !cell.Contains('E'));
            var hasSiblings = named.Count(other => Words.Split(other.Heading)[0] == Words.Split(column.Heading)[0]) > 1;
            var changesEachRow = !timesRepeat && 2 * cells.Distinct().Count() > Math.Max(4, cells.Count);
            return hasFractions || (isShort && !heading.IsTransposed && (hasSiblings || changesEachRow));
        }
    }
}
