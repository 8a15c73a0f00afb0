using System.Globalization;
using Der.Studies.Tariffs;
using Der.Tables.Series;

namespace Der.Studies.Tests.Tariffs;

/// <summary>Real load, and the values that an independent computation gave for it.</summary>
internal static class Reference
{
    private static readonly Lazy<LoadFiles> LondonHomes = new(() =>
        LoadFiles.Read([Checkout.Shared("data/load/london-2013")], new()));

    public static LoadFiles London => LondonHomes.Value;

    public static TariffStudy Study(LoadFiles load, TariffSettings settings) =>
        new(load, settings, null, TestContext.Current.CancellationToken);

    public static List<Dictionary<string, string>> Case(string name) =>
        Rows(File.ReadAllText(Checkout.Shared($"cases/capacity-subscription/{name}.csv")));

    public static List<Dictionary<string, string>> Rows(string csv)
    {
        var lines = csv.ReplaceLineEndings("\n").TrimEnd().Split('\n').Select(line => line.Split(',')).ToList();
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    public static double Number(this Dictionary<string, string> row, string column) =>
        double.Parse(row[column], CultureInfo.InvariantCulture);
}
