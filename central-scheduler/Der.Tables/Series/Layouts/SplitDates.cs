using Der.Tables.Reading;

namespace Der.Tables.Series;

/// <summary>Joins columns of year, month and day, and of hour and minute, so that they read as a date and a time.</summary>
internal static class SplitDates
{
    private const int MaxHeaderRows = 20;

    private static readonly string[] Year = ["year", "jahr", "jaar", "ar", "vuosi", "annee", "ano", "anno"];
    private static readonly string[] Month = ["month", "monat", "maand", "maned", "manad", "kuukausi", "mois", "mes", "mese"];
    private static readonly string[] Day = ["day", "tag", "dag", "paiva", "jour", "dia", "giorno"];
    private static readonly string[] Hour = ["hour", "stunde", "uur", "time", "timme", "tunti", "heure", "hora", "ora"];
    private static readonly string[] Minute = ["minute", "minutes", "minuut", "minutt", "minut", "minuto"];

    public static Sheet Join(Sheet sheet)
    {
        var headers = sheet.Sample.Take(MaxHeaderRows)
            .Where(row => row.FilledCount > 3 && !row.Cells.Any(NumberReader.LooksLikeOne));
        foreach (var header in headers)
        {
            var names = Array.ConvertAll(header.Cells, Words.Fold);
            var (date, clock) = (Find(names, Year, Month, Day), Find(names, Hour, Minute));
            if (date.Length + clock.Length > 0)
            {
                return sheet.Rewritten(cells => Join(Join(cells, date, '-'), clock, ':'));
            }
        }

        return sheet;
    }

    /// <summary>The columns of all the parts, or none.</summary>
    private static int[] Find(string[] names, params string[][] parts)
    {
        var columns = Array.ConvertAll(parts, part => Array.FindIndex(names, part.Contains));
        return columns.Contains(-1) ? [] : columns;
    }

    private static string[] Join(string[] cells, int[] columns, char mark)
    {
        if (columns.Length > 0 && columns.All(column => column < cells.Length && int.TryParse(cells[column], out _)))
        {
            var joined = string.Join(mark, columns.Select(column => cells[column].PadLeft(2, '0')));
            Array.ForEach(columns, column => cells[column] = "");
            cells[columns[0]] = joined;
        }

        return cells;
    }
}
