using Der.Grid.Linear;
using Der.Input.Documents;

namespace Der.Scheduling.Files;

/// <summary>Reads a linear network whose nodes come in any order, and puts parents before their children.</summary>
internal sealed class NetworkReader : IGridReader
{
    private readonly SeriesReader series;
    private readonly IdTable ids = new("node");
    private readonly Fields[] nodes;
    private readonly int?[] parents;
    private readonly int[] sortedIndex;

    public NetworkReader(Fields network, SeriesReader series)
    {
        this.series = series;
        var (minVoltagePu, maxVoltagePu) = ReadBand(network);
        nodes = [.. network.List("nodes", Ranges.MaxNodes).Select(node => node.AsObject())];
        string[] names = [.. nodes.Select(ids.Read)];
        parents = [.. nodes.Select(node => ids.Find(node.Optional("parent")))];
        sortedIndex = SortParentsFirst(names);

        var sorted = new LinearNode[nodes.Length];
        for (var position = 0; position < nodes.Length; position++)
        {
            sorted[sortedIndex[position]] = ReadNode(position, names[position]);
            CheckBand(nodes[position], sorted[sortedIndex[position]], minVoltagePu, maxVoltagePu);
        }

        Network = new LinearNetwork(minVoltagePu, maxVoltagePu, sorted);
    }

    public LinearNetwork Network { get; }

    public int Size => nodes.Length;

    /// <param name="usual">Without it, both ends of the band are required.</param>
    public static (double MinPu, double MaxPu) ReadBand(Fields fields, GridLimits? usual = null)
    {
        var minPu = Read("minVoltagePu", Bounds.Between(0, 2), usual?.MinVoltagePu);
        var maxPu = Read("maxVoltagePu", Ranges.VoltagePu, usual?.MaxVoltagePu);
        if (minPu >= maxPu && fields.IsSound("minVoltagePu", "maxVoltagePu"))
        {
            fields.Report("minVoltagePu", $"must be below maxVoltagePu ({maxPu}), but is {minPu}");
        }

        return (minPu, maxPu);

        double Read(string name, Bounds bounds, double? usualPu) =>
            usualPu is { } pu ? fields.OptionalNumber(name, bounds) ?? pu : fields.Number(name, bounds);
    }

    public int[] Find(Value reference) => ids.Find(reference) is { } node ? [sortedIndex[node]] : [];

    private int[] SortParentsFirst(string[] names)
    {
        const int Unseen = -1;
        const int OnPath = -2;
        var indices = Enumerable.Repeat(Unseen, nodes.Length).ToArray();
        var path = new Stack<int>();
        var next = 0;
        for (var start = 0; start < nodes.Length; start++)
        {
            int? ancestor = start;
            while (ancestor is { } node && indices[node] == Unseen)
            {
                indices[node] = OnPath;
                path.Push(node);
                ancestor = parents[node];
            }

            if (ancestor is { } repeated && indices[repeated] == OnPath)
            {
                var loop = path.Reverse().SkipWhile(node => node != repeated).Take(8).Select(node => Wording.Quote(names[node]));
                nodes[repeated].Report(
                    "parent", $"the parents form a loop through {string.Join(", ", loop)}; the grid must be radial");
            }

            while (path.TryPop(out var node))
            {
                indices[node] = next++;
            }
        }

        return indices;
    }

    private LinearNode ReadNode(int position, string id)
    {
        var fields = nodes[position];
        var voltagePu = fields.OptionalNumber("voltagePu", Ranges.VoltagePu);
        var dropPuPerKw = fields.OptionalNumber("dropPuPerKw", Ranges.SignedPu);
        if (voltagePu is null && fields.Optional("parent") is null)
        {
            fields.Report("a node needs a parent, or a voltagePu if it is the source");
        }
        else if (voltagePu.HasValue == dropPuPerKw.HasValue)
        {
            fields.Report("a node needs either dropPuPerKw or, if its voltage is held, voltagePu; but not both");
        }

        var (importKw, exportKw) = series.Limits(fields);
        return new LinearNode
        {
            Id = id,
            Parent = parents[position] is { } parent ? sortedIndex[parent] : null,
            VoltagePu = voltagePu,
            DropPuPerKw = dropPuPerKw ?? 0,
            Coupling =
                [.. fields.OptionalList("coupling", maxCount: 8).Select(entry => ReadCoupling(entry.AsObject(), position))],
            VoltageOffsetPu = series.Optional(fields, "voltageOffsetPu", Ranges.SignedPu) ?? 0,
            MinVoltagePu = series.Optional(fields, "minVoltagePu", Bounds.Between(0, 2)),
            MaxVoltagePu = series.Optional(fields, "maxVoltagePu", Ranges.VoltagePu),
            BaseLoadKw = series.Optional(fields, "baseLoadKw", Ranges.SignedAmount) ?? 0,
            ImportLimitKw = importKw,
            ExportLimitKw = exportKw,
        };
    }

    private PhaseCoupling ReadCoupling(Fields coupling, int position)
    {
        var other = ids.Find(coupling.Required("node"));
        if (other == position)
        {
            coupling.Report("node", "must be another phase of the branch, not the node itself");
        }

        return new PhaseCoupling(sortedIndex[other ?? position], coupling.Number("dropPuPerKw", Ranges.SignedPu));
    }

    private void CheckBand(Fields fields, LinearNode node, double minPu, double maxPu)
    {
        if (node.MinVoltagePu is null && node.MaxVoltagePu is null)
        {
            return;
        }

        var (lowest, highest) = (node.MinVoltagePu ?? minPu, node.MaxVoltagePu ?? maxPu);
        var isCrossed = Enumerable.Range(0, series.Intervals).Any(interval => lowest[interval] >= highest[interval]);
        if (isCrossed && minPu < maxPu && fields.IsSound("minVoltagePu", "maxVoltagePu"))
        {
            fields.Report("the node's minVoltagePu must be below its maxVoltagePu in every interval");
        }
    }
}
