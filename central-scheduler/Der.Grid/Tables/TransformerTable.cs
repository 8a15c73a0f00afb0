using Der.Grid.Elements;
using Der.Grid.Model;
using Der.Input;

namespace Der.Grid.Tables;

/// <summary>Reads a plain table of transformers, their ratings and their homes, for an operator without a feeder model.</summary>
internal sealed class TransformerTable
{
    private const int MaxHomes = 200_000;
    private const int MaxErrors = 1000;

    private readonly string path;
    private readonly OrderedDictionary<string, Station> stations = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, int> lineOfHome = new(StringComparer.OrdinalIgnoreCase);
    private Station? lastStation;

    private TransformerTable(string path) => this.path = path;

    /// <exception cref="InputException">With every mistake found.</exception>
    public static Feeder Read(string path)
    {
        var table = new TransformerTable(path);
        var rows = TableRows.Read(path, ColumnOf, keyColumn: "transformer");
        rows.ForEach(table.Add);

        var errors = rows.SelectMany(row => row.Errors).ToList();
        var faultyLines = errors.Select(error => error.Line).ToHashSet();
        errors.AddRange(table.stations.Values.Where(station => station.Kva is null && !faultyLines.Contains(station.Origin.Line))
            .Select(station => station.Origin.Error("rating_kva is missing")));
        if (errors.Count == 0 && table.lineOfHome.Count == 0)
        {
            errors.Add(
                new InputError(path, null, "there are no homes; give their number under homes, or their names under home"));
        }

        return errors.Count > 0
            ? throw new InputException([.. errors.OrderBy(error => error.Line).Take(MaxErrors)])
            : new Feeder(Station.Connect(path, table.stations.Values));
    }

    private static string? ColumnOf(string heading) => heading switch
    {
        "transformer" or "transformerid" or "transformername" or "substation" => "transformer",
        "ratingkva" or "ratedkva" or "rating" or "kva" => "rating_kva",
        "home" or "homeid" or "customer" or "customerid" => "home",
        "homes" or "numberofhomes" or "customers" => "homes",
        "phase" => "phase",
        "kw" or "loadkw" => "kw",
        "volts" or "voltage" or "voltagev" => "volts",
        _ => null,
    };

    private static int? Phase(TableRow row)
    {
        var text = row.Text("phase").ToUpperInvariant().Replace("L", "", StringComparison.Ordinal);
        text = text is [.. var whole, '.' or ',', '0'] ? whole : text;
        var phase = text is [var letter] ? "123ABC".IndexOf(letter) : -1;
        if (phase < 0 && text is not ("" or "123" or "ABC"))
        {
            row.Report("phase", "is not 1, 2, 3 or, for all three, 123");
        }

        return phase < 0 ? null : phase % 3 + 1;
    }

    private static double? Agreed(TableRow row, string column, double? earlier, double? given)
    {
        if (earlier is not null && given is not null && earlier != given)
        {
            row.Report(column, $"differs from the {earlier} that an earlier row gives this transformer");
        }

        return earlier ?? given;
    }

    private void Add(TableRow row)
    {
        // An empty cell goes on with the transformer above, as merged cells are saved. A row of totals is no transformer.
        var name = row.Text("transformer");
        if (name.ToLowerInvariant() is "total" or "sum")
        {
            return;
        }

        if (name.Length > 0 && IsName(row, "transformer"))
        {
            stations.TryAdd(name, new Station(name, new Origin($"Transformer.{name}", path, row.Line)));
            lastStation = stations[name];
        }

        if (lastStation is not { } station)
        {
            row.Report("transformer", "names no transformer");
            return;
        }

        station.Kva = Agreed(row, "rating_kva", station.Kva, row.Number("rating_kva", "kVA", 1, 100_000));
        station.Volts = Agreed(row, "volts", station.Volts, row.Number("volts", "V", 100, 1000));
        var (phase, kw) = (Phase(row), row.Number("kw", "kW", 0, 10_000) ?? 1);
        foreach (var home in HomeNames(row, station))
        {
            if (!lineOfHome.TryAdd(home, row.Line))
            {
                row.Report(row.Text("home").Length > 0 ? "home" : "homes", $"repeats a home of line {lineOfHome[home]}");
                return;
            }

            station.Homes.Add((new Origin($"Home.{home}", path, row.Line), phase, kw));
        }
    }

    private string[] HomeNames(TableRow row, Station station)
    {
        var count = row.Number("homes", "", 0, MaxHomes);
        if (row.Text("home").Length > 0)
        {
            if (count is not (null or 1))
            {
                row.Report("homes", "cannot go with the name of a single home");
            }

            return IsName(row, "home") ? [row.Text("home")] : [];
        }

        if (count % 1 > 0 || lineOfHome.Count + count > MaxHomes)
        {
            row.Report("homes", count % 1 > 0 ? "is not a whole number" : $"makes more than the limit of {MaxHomes} homes");
            return [];
        }

        return [.. Enumerable.Range(station.Homes.Count + 1, (int)(count ?? 0)).Select(number => $"{station.Name}-{number}")];
    }

    private static bool IsName(TableRow row, string column)
    {
        var isName = row.Text(column) is { Length: <= 200 } text && !text.Any(char.IsControl);
        if (!isName)
        {
            row.Report(column, "cannot be a name");
        }

        return isName;
    }
}
