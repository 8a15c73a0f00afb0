using Der.Input;
using Der.Input.Documents;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Files;

/// <summary>Reads the scenario files that docs/scheduling.md describes.</summary>
public static class ScenarioFile
{
    /// <exception cref="InputException">Lists every mistake in the file.</exception>
    public static Scenario Read(string path) => Read(Document.Load(path));

    internal static Scenario Read(Document document)
    {
        var root = document.Root;
        root.Optional("$schema");
        root.Optional("description");
        var intervalHours = ReadIntervals(root);
        var series = new SeriesReader(intervalHours.Length);
        var network = new NetworkReader(root.Section("network"), series);

        var homeIds = new IdTable("home");
        Home[] homes = [.. root.OptionalList("homes", Ranges.MaxDevices).Select(home => ReadHome(home.AsObject(), homeIds, series))];
        var devices = root.List("devices", Ranges.MaxDevices);
        if ((long)(devices.Count + homes.Length + network.Network.Nodes.Count) * intervalHours.Length > Ranges.MaxCells)
        {
            root.Report($"devices, homes and nodes, times the intervals, exceed the limit of {Ranges.MaxCells:N0}; split the zone");
            devices = [];
        }

        var deviceReader = new DeviceReader(series, homeIds, network.NodesOf);
        var scenario = new Scenario
        {
            IntervalHours = intervalHours,
            Network = network.Network,
            Homes = homes,
            Devices = [.. devices.Select(device => deviceReader.Read(device.AsObject())).OfType<Device>()],
            PvFactor = series.Optional(root, "pvFactor", Ranges.PvFactor) ?? 1,
            WearPerKwh = root.OptionalNumber("wearPerKwh", Ranges.Amount) ?? 1,
            PriceWeight = root.OptionalNumber("priceWeight", Ranges.Amount) ?? 1,
        };
        document.ThrowIfInvalid();
        return scenario;
    }

    private static double[] ReadIntervals(Fields root)
    {
        double[] hours = [.. root.List("intervalHours", Ranges.MaxIntervals).Select(length => length.AsNumber(Ranges.IntervalHours))];
        if (hours.Length == 0 && root.IsSound("intervalHours"))
        {
            root.Report("intervalHours", "needs at least one interval");
        }
        else if (hours.Sum() > Ranges.MaxHours)
        {
            root.Report("intervalHours", $"add up to more than the limit of {Ranges.MaxHours} hours");
        }

        return hours;
    }

    private static Home ReadHome(Fields fields, IdTable ids, SeriesReader series)
    {
        var (importKw, exportKw) = series.Limits(fields);
        return new Home
        {
            Id = ids.Read(fields),
            BaseLoadKw = series.Optional(fields, "baseLoadKw", Ranges.SignedAmount) ?? 0,
            ImportLimitKw = importKw,
            ExportLimitKw = exportKw,
            PricePerKwh = series.Optional(fields, "pricePerKwh", Ranges.SignedAmount) ?? 0,
            PastShortfallKwh = fields.OptionalNumber("pastShortfallKwh", Ranges.Amount) ?? 0,
        };
    }
}
