using Der.Grid.Linear;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Model;

/// <summary>Reads every gauge of <see cref="Limits"/> with one sweep up the trees and one down.</summary>
internal sealed class Gauges
{
    private readonly Limits limits;
    private readonly int intervals;
    private readonly int[] parents;
    private readonly bool[] held;
    private readonly PhaseCoupling[][] drops;

    public Gauges(Scenario scenario, Limits limits)
    {
        this.limits = limits;
        intervals = scenario.IntervalHours.Count;
        var nodes = scenario.Network.Nodes;
        parents = [.. nodes.Select(node => node.Parent ?? -1)];
        held = [.. nodes.Select(node => node.VoltagePu is not null || node.Parent is null)];
        drops = new PhaseCoupling[nodes.Count][];
        for (var n = 0; n < nodes.Count; n++)
        {
            drops[n] = held[n] ? [] : [new PhaseCoupling(n, nodes[n].DropPuPerKw), .. nodes[n].Coupling];
        }

        Idle = ReadIdle(scenario);
    }

    /// <summary>The readings with every device off.</summary>
    public double[] Idle { get; }

    /// <summary>A root has -1.</summary>
    public int Parent(int node) => parents[node];

    /// <summary>Whether no load moves the node's voltage.</summary>
    public bool IsHeld(int node) => held[node];

    /// <summary>The flows that lower a node's level below its parent's, its own among them.</summary>
    public PhaseCoupling[] Drops(int node) => drops[node];

    public double[] Read(IReadOnlyList<DeviceModel> devices, IReadOnlyList<double[]> powersKw)
    {
        var readings = new double[Idle.Length];
        for (var d = 0; d < devices.Count; d++)
        {
            AddLoad(readings, devices[d].Device, powersKw[d]);
        }

        Spread(readings);
        readings.AsSpan().AddScaled(1, Idle);
        return readings;
    }

    /// <summary>Books a device's power on the flow gauges of its own nodes and its home.</summary>
    public void AddLoad(double[] cells, Device device, ReadOnlySpan<double> powerKw)
    {
        for (var i = 0; i < device.Nodes.Count; i++)
        {
            cells.Row(device.Nodes[i], intervals).AddScaled(1.0 / device.Nodes.Count, powerKw);
        }

        if (device.Home is { } home)
        {
            cells.Row(limits.HomeGauge(home), intervals).AddScaled(1, powerKw);
        }
    }

    /// <summary>Turns loads booked by <see cref="AddLoad"/> into the change that they make to every gauge.</summary>
    public void Spread(double[] cells)
    {
        for (var n = parents.Length - 1; n >= 0; n--)
        {
            if (parents[n] >= 0)
            {
                cells.Row(parents[n], intervals).AddScaled(1, cells.Row(n, intervals));
            }
        }

        for (var n = 0; n < parents.Length; n++)
        {
            var level = cells.Row(limits.VoltageGauge(n), intervals);
            if (held[n])
            {
                level.Clear();
                continue;
            }

            cells.Row(limits.VoltageGauge(parents[n]), intervals).CopyTo(level);
            foreach (var drop in drops[n])
            {
                level.AddScaled(-drop.DropPuPerKw, cells.Row(drop.Node, intervals));
            }
        }
    }

    /// <summary>
    /// The transpose of <see cref="Spread"/>: turns a price on every gauge into the price of one kW of load at each node and
    /// home, which is left in its flow gauge.
    /// </summary>
    public void Gather(double[] cells)
    {
        for (var n = parents.Length - 1; n >= 0; n--)
        {
            if (held[n])
            {
                continue;
            }

            var price = cells.Row(limits.VoltageGauge(n), intervals);
            cells.Row(limits.VoltageGauge(parents[n]), intervals).AddScaled(1, price);
            foreach (var drop in drops[n])
            {
                cells.Row(drop.Node, intervals).AddScaled(-drop.DropPuPerKw, price);
            }
        }

        for (var n = 0; n < parents.Length; n++)
        {
            if (parents[n] >= 0)
            {
                cells.Row(n, intervals).AddScaled(1, cells.Row(parents[n], intervals));
            }
        }
    }

    /// <summary>The price of one kW to a device in each interval, from prices that went through <see cref="Gather"/>.</summary>
    public void PriceFor(double[] gathered, Device device, Span<double> pricePerKw)
    {
        pricePerKw.Clear();
        for (var i = 0; i < device.Nodes.Count; i++)
        {
            pricePerKw.AddScaled(1.0 / device.Nodes.Count, gathered.Row(device.Nodes[i], intervals));
        }

        if (device.Home is { } home)
        {
            pricePerKw.AddScaled(1, gathered.Row(limits.HomeGauge(home), intervals));
        }
    }

    private double[] ReadIdle(Scenario scenario)
    {
        var nodes = scenario.Network.Nodes;
        var cells = new double[limits.Lower.Length];
        for (var gauge = 0; gauge < limits.FirstVoltageGauge; gauge++)
        {
            var baseLoadKw = gauge < nodes.Count ? nodes[gauge].BaseLoadKw : scenario.Homes[gauge - nodes.Count].BaseLoadKw;
            Add(cells.Row(gauge, intervals), baseLoadKw);
        }

        Spread(cells);
        var sourcePu = new double[nodes.Count];
        for (var n = 0; n < nodes.Count; n++)
        {
            sourcePu[n] = held[n] ? nodes[n].VoltagePu ?? 1 : sourcePu[parents[n]];
            Add(cells.Row(limits.VoltageGauge(n), intervals), sourcePu[n]);
            Add(cells.Row(limits.VoltageGauge(n), intervals), nodes[n].VoltageOffsetPu);
        }

        return cells;
    }

    private static void Add(Span<double> row, Series series)
    {
        for (var t = 0; t < row.Length; t++)
        {
            row[t] += series[t];
        }
    }
}
