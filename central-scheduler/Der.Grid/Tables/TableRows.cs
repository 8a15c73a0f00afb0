using System.Globalization;
using System.Text.RegularExpressions;
using Der.Input;
using Der.Input.Documents;
using Sylvan.Data.Csv;

namespace Der.Grid.Tables;

/// <summary>Finds the header of a table as a spreadsheet saves it, whatever its separator and whatever stands above it.</summary>
internal static class TableRows
{
    private const int MaxBytes = 32 << 20;
    private const int MaxLinesAboveHeader = 50;
    private const string Separators = ",;\t|";

    /// <param name="columnOf">The column that a heading stands for, given its letters and digits in lower case.</param>
    /// <param name="keyColumn">The header is the first row that has this column and some other.</param>
    /// <exception cref="InputException">There is no header, a column is given twice, or a quote is not closed.</exception>
    public static List<TableRow> Read(string path, Func<string, string?> columnOf, string keyColumn)
    {
        var lines = TextFile.Read(path, MaxBytes).Replace("\0", "").ReplaceLineEndings("\n").Split('\n');
        foreach (var (index, line) in lines.Take(MaxLinesAboveHeader).Index())
        {
            foreach (var separator in Separators)
            {
                var columns = Array.ConvertAll(line.Split(separator), heading => columnOf(Fold(heading)));
                if (columns.Contains(keyColumn) && columns.OfType<string>().Count() > 1)
                {
                    return Rows(path, string.Join('\n', lines[index..]), separator, columnOf, headerLine: index + 1);
                }
            }
        }

        throw new InputException(new InputError(path, null, "there is no header row such as: transformer,rating_kva,homes"));
    }

    private static string Fold(string heading) => string.Concat(heading.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static List<TableRow> Rows(string path, string text, char separator, Func<string, string?> columnOf, int headerLine)
    {
        var options = new CsvDataReaderOptions { Delimiter = separator, HasHeaders = false, CsvStyle = CsvStyle.Lax };
        var (rows, line) = (new List<TableRow>(), headerLine);
        string?[]? columns = null;
        try
        {
            using var reader = CsvDataReader.Create(new StringReader(text), options);
            while (reader.Read())
            {
                string[] cells = [.. Enumerable.Range(0, reader.RowFieldCount).Select(reader.GetString)];
                if (columns is null)
                {
                    columns = Array.ConvertAll(cells, heading => columnOf(Fold(heading)));
                    RefuseRepeats(columns, path, line);
                }
                else if (!Array.TrueForAll(cells, string.IsNullOrWhiteSpace))
                {
                    rows.Add(new TableRow(path, line, columns, cells));
                }

                line += 1 + cells.Sum(cell => cell.Count('\n'));
            }
        }
        catch (Exception exception) when (exception is CsvFormatException or CsvRecordTooLargeException)
        {
            throw new InputException(new InputError(path, line, "the row is too long, or has a quote that is not closed"));
        }

        return rows;
    }

    private static void RefuseRepeats(string?[] columns, string path, int line)
    {
        if (columns.OfType<string>().GroupBy(column => column).FirstOrDefault(group => group.Count() > 1) is { } repeated)
        {
            throw new InputException(new InputError(path, line, $"more than one column stands for {repeated.Key}"));
        }
    }
}

/// <summary>One row, which collects the mistakes found in it.</summary>
internal sealed partial class TableRow(string path, int line, string?[] columns, string[] cells)
{
    public int Line { get; } = line;

    public List<InputError> Errors { get; } = cells.Skip(columns.Length).All(string.IsNullOrWhiteSpace)
        ? []
        : [new InputError(path, line, "the row has more cells than the header; put a number with a decimal comma in quotes")];

    /// <summary>Empty if the cell is, or if the table has no such column.</summary>
    public string Text(string column) => cells.ElementAtOrDefault(Array.IndexOf(columns, column))?.Trim() ?? "";

    public void Report(string column, string cause) =>
        Errors.Add(new InputError(path, Line, $"{column}: {Wording.Quote(Text(column))} {cause}"));

    /// <summary>
    /// Takes a decimal point or comma, blanks between thousands, and the unit after it. Null if empty or wrong.
    /// </summary>
    public double? Number(string column, string unit, double least, double most)
    {
        var text = string.Concat(Text(column).Where(letter => !char.IsWhiteSpace(letter)));
        if (text.Length == 0)
        {
            return null;
        }

        text = text.EndsWith(unit, StringComparison.OrdinalIgnoreCase) ? text[..^unit.Length] : text;
        if (ThousandsOrDecimals().IsMatch(text))
        {
            Report(column,
                "could have a thousands separator or three decimals; write it without the one or with fewer of the other");
            return null;
        }

        if (double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && number >= least && number <= most)
        {
            return number;
        }

        Report(column, $"is not a number from {least} to {most}");
        return null;
    }

    [GeneratedRegex("^[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex ThousandsOrDecimals();
}
