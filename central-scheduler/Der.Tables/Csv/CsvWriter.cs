using System.Buffers;
using System.Globalization;
using System.Text;

namespace Der.Tables.Csv;

/// <summary>
/// Writes a table by RFC 4180, cell by cell, with decimal points and with times in UTC. An unknown value is empty.
/// </summary>
public sealed class CsvWriter : IDisposable
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\r\n\t");
    private static readonly SearchValues<char> FormulaStarts = SearchValues.Create("=+-@\t\r");

    private readonly TextWriter output;
    private readonly int columnCount;
    private int cellsInRow;

    /// <param name="output">Is closed with the writer.</param>
    public CsvWriter(TextWriter output, IEnumerable<string> columns)
    {
        this.output = output;
        foreach (var column in columns)
        {
            Add(column);
        }

        columnCount = cellsInRow;
        EndRow();
    }

    /// <summary>The file starts with a byte-order mark, without which Excel does not read it as UTF-8.</summary>
    public static CsvWriter Create(string path, IEnumerable<string> columns) =>
        new(new StreamWriter(path, append: false, Encoding.UTF8), columns);

    /// <summary>Text that a spreadsheet would run as a formula gets an apostrophe in front.</summary>
    public CsvWriter Add(string? text)
    {
        var safe = text is [var first, ..] && FormulaStarts.Contains(first) ? $"'{text}" : text ?? "";
        return AddCell(safe.ContainsAny(NeedQuotes) ? $"\"{safe.Replace("\"", "\"\"")}\"" : safe);
    }

    public CsvWriter Add(double? number, int decimals)
    {
        // Adding zero turns -0 into 0.
        var rounded = Math.Round(number ?? double.NaN, decimals) + 0.0;
        return AddCell(double.IsFinite(rounded) ? rounded.ToString(CultureInfo.InvariantCulture) : "");
    }

    public CsvWriter Add(DateTimeOffset time) => AddCell($"{time.UtcDateTime:s}Z");

    /// <exception cref="InvalidOperationException">The row does not have one cell for each column.</exception>
    public void EndRow()
    {
        if (cellsInRow != columnCount)
        {
            throw new InvalidOperationException($"The row has {cellsInRow} cells for {columnCount} columns.");
        }

        output.Write("\r\n");
        cellsInRow = 0;
    }

    public void Dispose() => output.Dispose();

    private CsvWriter AddCell(string cell)
    {
        if (cellsInRow++ > 0)
        {
            output.Write(',');
        }

        output.Write(cell);
        return this;
    }
}
