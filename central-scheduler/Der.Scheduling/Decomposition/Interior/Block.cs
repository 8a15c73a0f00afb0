using Der.Scheduling.Decomposition.Elimination;
using Der.Scheduling.Decomposition.Responses;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Interior;

/// <summary>The devices of a run of sites. It is one thread's piece of work, and the only writer of its sites' rows.</summary>
internal sealed class Block
{
    private const int LeastDevices = 192;

    private readonly Zone zone;
    private readonly Range sites;
    private readonly Range cells;
    private readonly Exchange exchange;
    private readonly double[] fixedLoads;
    private readonly List<IPart> parts = [];

    /// <param name="powersKw">Devices that are fixed keep these.</param>
    public Block(Setup setup, Range sites, double[][] powersKw)
    {
        (zone, exchange) = (setup.Zone, setup.Exchange);
        this.sites = sites;
        cells = (sites.Start.Value * zone.Intervals)..(sites.End.Value * zone.Intervals);
        fixedLoads = new double[cells.End.Value - cells.Start.Value];
        var stores = new List<int>();
        foreach (var device in zone.Sites.All[sites].SelectMany(site => site.Devices))
        {
            if (setup.Scope.IsFixed(device))
            {
                Fix(device, powersKw[device]);
            }
            else if (zone.Devices[device] is Store)
            {
                stores.Add(device);
            }
            else
            {
                parts.Add(new RunMix(zone, device, setup.Target));
            }
        }

        parts.AddRange(new BatchBuilder(setup).Build(stores));
    }

    public static List<Range> Partition(Zone zone)
    {
        var ranges = new List<Range>();
        for (int first = 0, site = 0, devices = 0; site < zone.Sites.Count; site++)
        {
            devices += zone.Sites.All[site].Devices.Length;
            if (devices >= LeastDevices || site == zone.Sites.Count - 1)
            {
                ranges.Add(first..(site + 1));
                (first, devices) = (site + 1, 0);
            }
        }

        return ranges;
    }

    public void Commit(Choices choices, double target)
    {
        foreach (var appliance in parts.OfType<RunMix>())
        {
            Fix(appliance.Device, choices.PowersKw[appliance.Device]);
        }

        parts.RemoveAll(part => part is RunMix);
        var narrowing = new Narrowing(zone, choices, target);
        parts.ForEach(part => narrowing.Apply((StoreBatch)part));
    }

    public void WeighShortfall(double factor)
    {
        parts.ForEach(part => part.WeighShortfall(factor));
        AdvanceAndPredict(lengths: null);
    }

    public void Loosen(double target, double farthestKwh) => parts.ForEach(part => part.Loosen(target, farthestKwh));

    /// <summary>Takes the last step, if there is one, and starts the next while each part is still in the cache.</summary>
    public Progress AdvanceAndPredict(StepLengths? lengths)
    {
        fixedLoads.CopyTo(exchange.Loads.AsSpan(cells));
        exchange.LoadSteps.AsSpan(cells).Clear();
        var progress = default(Progress);
        foreach (var part in parts)
        {
            if (lengths is { } step)
            {
                part.Advance(step);
            }

            progress += part.Predict(exchange);
        }

        return progress;
    }

    public void WriteResponses(LimitSystem system)
    {
        for (var site = sites.Start.Value; site < sites.End.Value; site++)
        {
            system.Response(site).Clear();
        }

        parts.ForEach(part => part.AddResponses(system));
    }

    public void Correct(double target, double trust)
    {
        exchange.LoadSteps.AsSpan(cells).Clear();
        parts.ForEach(part => part.Correct(exchange, target, trust));
    }

    public void Finish(Strides[] byDevice) => parts.ForEach(part => part.Finish(exchange, byDevice));

    public void WritePowers(double[][] powersKw) => parts.ForEach(part => part.WritePowers(powersKw));

    private void Fix(int device, double[] powerKw) =>
        fixedLoads.Row(zone.Sites.Of[device] - sites.Start.Value, zone.Intervals).AddScaled(1, powerKw);
}
