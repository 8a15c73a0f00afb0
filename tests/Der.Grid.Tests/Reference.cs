using System.Globalization;

namespace Der.Grid.Tests;

/// <summary>The results that OpenDSS gives for the shared feeders.</summary>
internal static class Reference
{
    public static string PathOf(string relativePath) => Checkout.Shared($"data/feeders/{relativePath}");

    /// <summary>The rows of a table, each by the names of its columns. None if the file does not exist.</summary>
    public static List<Dictionary<string, string>> Rows(string relativePath)
    {
        var lines = File.Exists(PathOf(relativePath)) ? File.ReadAllLines(PathOf(relativePath)) : [""];
        return [.. lines.Skip(1).Select(line => lines[0].Split(',').Zip(line.Split(',')).ToDictionary())];
    }

    public static double Number(this Dictionary<string, string> row, string column) =>
        double.Parse(row[column], CultureInfo.InvariantCulture);
}
