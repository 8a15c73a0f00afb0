using System.IO.Compression;
using Der.Input;
using Der.Input.Documents;

namespace Der.Tables.Reading;

internal sealed record SampleRow(int Line, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public int FilledCount { get; } = Cells.Count(cell => cell.Length > 0);
}

/// <summary>
/// A text file, or one sheet of a workbook. Its first rows are at hand, to find out its layout before it is read.
/// </summary>
internal sealed class Sheet
{
    private const int HeadBytes = 16 << 10;
    private const int SampleRows = 200;

    private readonly Func<Rows> open;

    private Sheet(string file, string form, DecimalMark? usualMark, Func<Rows> open)
    {
        (File, Form, UsualMark, this.open) = (file, form, usualMark, open);
        using var rows = open();
        while (Sample.Count < SampleRows && rows.MoveNext())
        {
            if (new SampleRow(rows.Line, rows.Cells()) is { FilledCount: > 0 } row)
            {
                Sample.Add(row);
            }
        }
    }

    public string File { get; }

    /// <summary>Such as "text with semicolons".</summary>
    public string Form { get; }

    /// <summary>The decimal mark that goes with this form of file, if one does.</summary>
    public DecimalMark? UsualMark { get; }

    /// <summary>The first rows that are not blank.</summary>
    public List<SampleRow> Sample { get; } = [];

    /// <summary>The sheets that have content, of which there is at least one.</summary>
    /// <param name="onBytesRead">Hears of progress through a text file, by its position.</param>
    public static List<Sheet> AllOf(string file, TableOptions options, Action<long>? onBytesRead = null)
    {
        try
        {
            var sheets = Find(file, Opener(file, onBytesRead), options).Where(sheet => sheet.Sample.Count > 0).ToList();
            return sheets.Count > 0
                ? [.. sheets.Select(sheet => sheet.Unwrapped(options))]
                : throw Refuse(file, "the file is empty");
        }
        catch (Exception exception) when (exception is FileNotFoundException or DirectoryNotFoundException)
        {
            throw Refuse(file, "the file does not exist");
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or InvalidDataException
            or ArgumentException)
        {
            throw Refuse(
                file,
                Directory.Exists(file) ? "this is a folder, not a file" : $"the file cannot be read: {exception.Message}");
        }
    }

    public Rows Open() => open();

    public Sheet Rewritten(Func<string[], string[]> rewrite)
    {
        return new Sheet(File, Form, UsualMark, () => new ListedRows(AllRows().Select(rewrite)));

        IEnumerable<string[]> AllRows()
        {
            using var rows = Open();
            while (rows.MoveNext())
            {
                yield return rows.Cells();
            }
        }
    }

    private static Func<Stream> Opener(string file, Action<long>? onBytesRead)
    {
        using var probe = new WatchedFile(file, null);
        if (!probe.CanSeek)
        {
            // A pipe can be read only once.
            var piped = System.Text.Encoding.UTF8.GetBytes(TextFile.Read(file));
            return () => new MemoryStream(piped);
        }

        var isGzip = probe.ReadByte() == 0x1F && probe.ReadByte() == 0x8B;
        return isGzip
            ? () => new GZipStream(new WatchedFile(file, onBytesRead), CompressionMode.Decompress)
            : () => new WatchedFile(file, onBytesRead);
    }

    private static IEnumerable<Sheet> Find(string file, Func<Stream> open, TableOptions options)
    {
        var head = new byte[HeadBytes];
        using (var stream = open())
        {
            Array.Resize(ref head, stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
        }

        if (head is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            return OfWorkbook(file, open, options.Sheet);
        }

        var encoding = options.Encoding ?? Encodings.Detect(head);
        using var headReader = new StreamReader(new MemoryStream(head), encoding);
        var headText = headReader.ReadToEnd();
        if (headText.AsSpan().TrimEnd('\0').Contains('\0') || headText.StartsWith("%PDF", StringComparison.Ordinal))
        {
            throw Refuse(file, "this is neither text nor an Excel workbook");
        }

        if (HtmlTable.IsOne(headText))
        {
            var html = TextFile.Read(file);
            return [new Sheet(file, "an HTML table", null, () => new ListedRows(HtmlTable.Rows(html)))];
        }

        var isGuessed = options.Encoding is null && Encodings.FallsBack(headReader.CurrentEncoding, head);
        var caveat = isGuessed ? ", taken as Windows-1252 (if names look wrong, give --encoding)" : "";
        return [OfText(file, headText, () => new StreamReader(open(), encoding, true, HeadBytes), options, caveat)];
    }

    private static Sheet OfText(string file, string head, Func<TextReader> open, TableOptions options, string caveat = "")
    {
        var dialect = Dialect.Detect(head, options.Separator);
        DecimalMark? mark = dialect.Separator == ';' ? DecimalMark.Comma : DecimalMark.Point;
        return new Sheet(file, $"text with {dialect.Name}{caveat}", mark, () =>
            new DelimitedRows(file, open(), dialect.Separator, dialect.HasQuotes));
    }

    private static IEnumerable<Sheet> OfWorkbook(string file, Func<Stream> open, string? wanted)
    {
        using var stream = open();
        var names = Workbook.SheetNames(file, stream);
        var chosen = names.Index().Where(sheet => wanted is null || Words.Fold(sheet.Item) == Words.Fold(wanted)).ToList();
        if (chosen.Count == 0)
        {
            throw Refuse(file, $"there is no such sheet; the sheets are {string.Join(", ", names.Select(Wording.Quote))}");
        }

        return chosen.Select(sheet => new Sheet(
            file, $"sheet {Wording.Quote(sheet.Item)}", null, () => new ListedRows(Workbook.Rows(file, open, sheet.Index))));
    }

    private static InputException Refuse(string file, string cause) => new(new InputError(file, null, cause));

    /// <summary>A spreadsheet that expected another separator puts each whole line into its first column.</summary>
    private Sheet Unwrapped(TableOptions options)
    {
        var isWrapped = Sample.TrueForAll(row => row.FilledCount == 1 && row[0].Length > 0)
            && Sample.Count(row => row[0].AsSpan().ContainsAny(",;\t")) > 0.9 * Sample.Count;
        if (!isWrapped)
        {
            return this;
        }

        using var rows = Open();
        var lines = new System.Text.StringBuilder();
        while (rows.MoveNext())
        {
            lines.Append(rows[0]).Append('\n');
        }

        var text = lines.ToString();
        return OfText(File, text[..Math.Min(text.Length, HeadBytes)], () => new StringReader(text), options);
    }

    private sealed class WatchedFile(string path, Action<long>? onBytesRead)
        : FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0)
    {
        public override int Read(byte[] buffer, int offset, int count)
        {
            var read = base.Read(buffer, offset, count);
            onBytesRead?.Invoke(Position);
            return read;
        }
    }
}
