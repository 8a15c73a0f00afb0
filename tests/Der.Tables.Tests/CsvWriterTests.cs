using Der.Tables.Csv;

namespace Der.Tables.Tests;

public class CsvWriterTests
{
    [Theory]
    [InlineData("plain", "plain")]
    [InlineData(null, "")]
    [InlineData("a,b", "\"a,b\"")]
    [InlineData("two\nlines", "\"two\nlines\"")]
    [InlineData("a \"b\"", "\"a \"\"b\"\"\"")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("-1", "'-1")]
    [InlineData("@a;b", "\"'@a;b\"")]
    public void Text_stays_text(string? text, string expected) => Assert.Equal(expected, Cell(csv => csv.Add(text)));

    [Theory]
    [InlineData(-1234.567, "-1234.57")]
    [InlineData(-0.001, "0")]
    [InlineData(null, "")]
    [InlineData(double.PositiveInfinity, "")]
    public void Numbers_are_rounded_and_unknown_ones_are_empty(double? number, string expected) =>
        Assert.Equal(expected, Cell(csv => csv.Add(number, decimals: 2)));

    [Fact]
    public void Times_are_written_in_UTC() => Assert.Equal(
        "2026-01-12T11:30:00Z", Cell(csv => csv.Add(new DateTimeOffset(2026, 1, 12, 12, 30, 0, TimeSpan.FromHours(1)))));

    [Fact]
    public void A_row_with_too_few_cells_is_refused()
    {
        using var csv = new CsvWriter(TextWriter.Null, ["a", "b"]);
        Assert.Throws<InvalidOperationException>(csv.Add("only one").EndRow);
    }

    [Fact]
    public void A_file_is_marked_as_UTF8()
    {
        using var folder = new ScratchFolder();
        CsvWriter.Create(folder.PathOf("table.csv"), ["°C", "kW"]).Dispose();
        Assert.Equal("\uFEFF°C,kW\r\n"u8, File.ReadAllBytes(folder.PathOf("table.csv")));
    }

    private static string Cell(Func<CsvWriter, CsvWriter> add)
    {
        var output = new StringWriter();
        using var csv = new CsvWriter(output, ["column"]);
        add(csv).EndRow();
        return output.ToString()["column\r\n".Length..^"\r\n".Length];
    }
}
