using System.CommandLine;
using Der.Cli.Studies;

namespace Der.Cli.Operate;

/// <summary>The options of a command whose answer is a table.</summary>
internal sealed class OutputFlags
{
    public Option<bool> Json { get; } = new("--json") { Description = "Print the server's answer as JSON" };

    public Option<string?> Csv { get; } = Options.Text("--csv", "FILE", "Also write the rows, with every column, to this file");

    public Symbol[] All => [Json, Csv];

    /// <summary>A command that lists one route of the API.</summary>
    public static Command List<T>(string description, string route, string ifNone, IReadOnlyList<Field<T>> fields)
    {
        var flags = new OutputFlags();
        return ServerFlags.Command("list", description, flags.All, async session =>
        {
            var rows = await session.Api.ListAsync<T>(route);
            await flags.WriteAsync(session, new Server.Api.ItemList<T>(rows), rows, fields, () =>
            {
                if (rows.Count == 0)
                {
                    session.Say(ifNone);
                    return;
                }

                Listing.Show(session, rows, fields);
            });
        });
    }

    /// <param name="show">Writes the answer for the screen.</param>
    public async Task WriteAsync<TAnswer, TRow>(
        Session session, TAnswer answer, IReadOnlyList<TRow> rows, IReadOnlyList<Field<TRow>> fields, Action show)
    {
        if (session.Get(Json))
        {
            session.WriteJson(answer);
        }
        else
        {
            show();
        }

        if (session.Get(Csv) is { } path)
        {
            await Listing.SaveAsync(session, path, rows.ToAsyncEnumerable(), fields);
        }
    }
}
