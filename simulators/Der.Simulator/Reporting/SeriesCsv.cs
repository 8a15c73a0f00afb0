using Der.Simulator.Devices;
using Der.Simulator.Judging;
using Der.Simulator.Run;
using Der.Tables.Csv;

namespace Der.Simulator.Reporting;

/// <summary>Both runs side by side, with a row for every ten minutes.</summary>
internal static class SeriesCsv
{
    private static readonly string[] GridColumns = ["Kw", "MinVoltagePu", "MaxVoltagePu", "MaxLoading"];

    private static readonly string[] RunColumns =
        [.. GridColumns, "Verdict", "ColdestRoomAboveBandK", .. Enum.GetNames<DeviceKind>().Select(kind => $"{kind}Kw")];

    public static void Write(Comparison comparison, string path)
    {
        using var csv = CsvWriter.Create(path,
        [
            "start", "outdoorC", "irradianceWPerM2",
            .. GridColumns.Select(column => $"uncontrollable{column}"),
            .. RunColumns.Select(column => $"uncontrolled{column}"),
            .. RunColumns.Select(column => $"scheduled{column}"),
        ]);
        foreach (var (index, backdrop) in comparison.Backdrops.Index())
        {
            csv.Add(backdrop.Start).Add(backdrop.Outdoors.OutdoorC, 1).Add(backdrop.Outdoors.IrradianceWPerM2, 0);
            Add(csv, backdrop.Uncontrollable);
            Add(csv, comparison.Uncontrolled.Samples[index]);
            Add(csv, comparison.Scheduled.Samples[index]);
            csv.EndRow();
        }
    }

    private static void Add(CsvWriter csv, GridState grid) =>
        csv.Add(grid.Kw, 2).Add(grid.MinVoltagePu, 4).Add(grid.MaxVoltagePu, 4).Add(grid.MaxLoading, 3);

    private static void Add(CsvWriter csv, Sample sample)
    {
        Add(csv, sample.Grid);
        csv.Add(sample.Verdict.ToString().ToLowerInvariant()).Add(-sample.ColdestRoomBelowBandK, 2);
        foreach (var kw in sample.DeviceKw)
        {
            csv.Add(kw, 2);
        }
    }
}
