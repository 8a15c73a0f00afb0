using Der.Grid;
using Der.Grid.Flow;
using Der.Grid.Linear;
using Der.Grid.Model;
using Der.Input;
using Der.Input.Documents;
using Der.Scheduling.Model;

namespace Der.Scheduling.Files;

/// <summary>Reads a <c>network</c> that is a feeder, with its limits and any forecasts that replace the model's loads.</summary>
internal sealed class FeederNetworkReader : IGridReader
{
    /// <summary>A load's shape is sampled about once a minute, up to this many times in one interval.</summary>
    private const int MaxSamples = 240;

    private readonly FeederPlaces? places;
    private readonly double startHours;
    private readonly Series loadFactor = 1;
    private readonly Dictionary<int, Forecast> forecasts = [];

    /// <param name="network">Null if the file has none.</param>
    /// <param name="feederPath">Empty if it could not be read from the file.</param>
    public FeederNetworkReader(Fields? network, string feederPath, SeriesReader series)
    {
        try
        {
            Feeder = feederPath.Length > 0 ? FeederFile.Read(feederPath) : null;
            places = Feeder is null ? null : new FeederPlaces(Feeder);
        }
        catch (InputException exception)
        {
            FeederErrors = exception.Errors;
        }

        if (network is null)
        {
            return;
        }

        if (network.Optional("nodes") is { } nodes)
        {
            nodes.Report("a feeder takes the place of the nodes; give one or the other");
        }

        var (minPu, maxPu) = NetworkReader.ReadBand(network, Limits);
        Limits = new GridLimits(minPu, maxPu, network.OptionalNumber("maxLoading", Ranges.Loading) ?? Limits.MaxLoading);
        startHours = network.OptionalNumber("startHours", Ranges.Hours) ?? 0;
        loadFactor = series.Optional(network, "loadFactor", Ranges.LoadFactor) ?? 1;
        foreach (var load in network.OptionalList("loads", Ranges.MaxNodes))
        {
            ReadForecast(load.AsObject(), series);
        }
    }

    /// <summary>Null if it could not be read.</summary>
    public Feeder? Feeder { get; }

    public IReadOnlyList<InputError> FeederErrors { get; } = [];

    public GridLimits Limits { get; } = new();

    public int Size => Feeder?.Watches.Count ?? 0;

    public int[] Find(Value reference) => places?.Find(reference) ?? [];

    /// <summary>Only for a file without errors.</summary>
    public ConnectionPowers BaseLoad(Feeder feeder, IReadOnlyList<double> intervalHours)
    {
        var horizon = new Horizon(intervalHours);
        var powers = new ConnectionPowers(horizon.Count, feeder.Connections.Count)
        {
            Times =
                [.. horizon.Starts.Zip(horizon.Hours, (start, hours) => TimeSpan.FromHours(startHours + start + (hours / 2)))],
        };
        for (var t = 0; t < horizon.Count; t++)
        {
            foreach (var load in feeder.Loads)
            {
                var (kw, kvar) = MeanPower(load, startHours + horizon.Starts[t], horizon.Hours[t]);
                var share = loadFactor[t] / load.Connections.Count;
                foreach (var connection in load.Connections)
                {
                    (powers.Kw(t)[connection], powers.Kvar(t)[connection]) = forecasts.TryGetValue(connection, out var forecast)
                        ? forecast.At(t, kvarPerKw: load.Kw == 0 ? 0 : load.Kvar / load.Kw)
                        : (share * kw, share * kvar);
                }
            }
        }

        return powers;
    }

    private static (double Kw, double Kvar) MeanPower(Load load, double fromHours, double hours)
    {
        var samples = load.HasShape ? Math.Clamp((int)Math.Round(60 * hours), 1, MaxSamples) : 1;
        double kw = 0, kvar = 0;
        for (var sample = 0; sample < samples; sample++)
        {
            // A quarter before the end of each slice, so that no sample falls on the border between two points of a shape.
            var power = load.PowerAt(TimeSpan.FromHours(fromHours + (hours * (sample + 0.75) / samples)));
            (kw, kvar) = (kw + power.Kw, kvar + power.Kvar);
        }

        return (kw / samples, kvar / samples);
    }

    private void ReadForecast(Fields load, SeriesReader series)
    {
        var connections = load.Required("id") is { } id ? Find(id) : [];
        var forecast = new Forecast(
            series.Required(load, "kw", Ranges.SignedAmount),
            series.Optional(load, "kvar", Ranges.SignedAmount),
            connections.Length);
        if (!Array.TrueForAll(connections, connection => forecasts.TryAdd(connection, forecast)))
        {
            load.Report("id", "this load is given twice");
        }
    }

    /// <param name="Phases">How many connections share the power.</param>
    private sealed record Forecast(Series Kw, Series? Kvar, int Phases)
    {
        public (double Kw, double Kvar) At(int interval, double kvarPerKw) =>
            (Kw[interval] / Phases, (Kvar?[interval] ?? (kvarPerKw * Kw[interval])) / Phases);
    }
}
