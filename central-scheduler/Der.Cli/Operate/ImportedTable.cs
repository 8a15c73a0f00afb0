using Der.Cli.Studies;
using Der.Input;
using Der.Tables.Reading;

namespace Der.Cli.Operate;

internal static class ImportedTable
{
    /// <summary>Says what was passed over, since a misspelt heading must not quietly cost a home its protection.</summary>
    /// <exception cref="InputException">The table has mistakes, no rows, or too many.</exception>
    public static void Conclude(this Table table, Session session, int rowCount, int maxRows, params Column?[] used)
    {
        var ignored = table.Columns.Where(column => column.Heading.Length > 0 && !used.Contains(column));
        var notes = ignored.Select(column => $"{table.File}: the column {column} is not used");
        StudyCommand.WriteWarnings([.. notes, .. table.Notes], session.Error);
        table.ThrowIfInvalid();
        if (rowCount == 0 || rowCount > maxRows)
        {
            var cause = rowCount == 0 ? "the table has no rows" : $"the table has over {maxRows:N0} rows; import it in parts";
            throw new InputException(new InputError(table.File, null, cause));
        }
    }
}
