using System.Text;

namespace Der.Tables.Reading;

/// <summary>Compares headings whatever their case, accents and punctuation.</summary>
internal static class Words
{
    private const string Accented = "àáâãäåæçčèéêëęěìíîïłñńòóôõöøőřśšßùúûüýźżž";
    private const string Unaccented = "aaaaaaacceeeeeeiiiilnnooooooorsssuuuuyzzz";

    private static readonly HashSet<string> Totals =
    [
        "total", "totals", "subtotal", "grand", "sum", "sums", "summe", "gesamt", "gesamtsumme", "insgesamt", "summa", "totalt",
        "totaal", "totale", "totaux", "suma", "somme", "yhteensa", "ialt", "average", "mean", "avg", "mittelwert", "moyenne",
    ];

    /// <summary>Only the letters and digits, in lower case.</summary>
    public static string Fold(string text) => string.Concat(Split(text));

    public static List<string> Split(string text)
    {
        var spaced = new StringBuilder(text.Length);
        foreach (var letter in text.ToLowerInvariant())
        {
            if (letter is >= '\u0300' and <= '\u036F')
            {
                // An accent that is stored apart from its letter.
                continue;
            }

            var accent = letter < 128 ? -1 : Accented.IndexOf(letter);
            spaced.Append(accent >= 0 ? Unaccented[accent] : char.IsLetterOrDigit(letter) ? letter : ' ');
        }

        return [.. spaced.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries)];
    }

    /// <summary>Whether the text says "total" and nothing else, so that a firm called Total Energy is not one.</summary>
    public static bool IsTotal(string text) =>
        Fold(text) == "ialt" || (Split(text) is [_, ..] words && words.TrueForAll(Totals.Contains));

    public static bool MentionsTotal(string text) => IsTotal(text) || Split(text).Exists(Totals.Contains);

    /// <summary>The ways in which exports say that there is no value.</summary>
    public static bool IsNoValue(ReadOnlySpan<char> cell) =>
        cell.IsEmpty
        || (
            cell.Length <= 11
            && !char.IsAsciiDigit(cell[^1])
            && cell.ToString().ToUpperInvariant()
                is "-"
                    or "--"
                    or "–"
                    or "—"
                    or "?"
                    or "NA"
                    or "N/A"
                    or "#N/A"
                    or "#NA"
                    or "N/E"
                    or "N.A."
                    or "NAN"
                    or "NULL"
                    or "NONE"
                    or "\\N"
                    or "UNKNOWN"
                    or "UNAVAILABLE"
                    or "MISSING");
}
