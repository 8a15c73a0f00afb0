using Der.Grid.Flow;
using Der.Grid.Linear;
using Der.Grid.Model;

namespace Der.Grid.Tests;

public class LineariserTests
{
    private static readonly GridLimits Limits = new();

    [Theory]
    [InlineData("village", 9)]
    [InlineData("european-lv/Master.dss", 6)]
    [InlineData("csiro-lv-r/Master.dss", 2)]
    public void At_its_operating_point_the_network_gives_the_power_flows_verdict(string name, double mostDeviceKw)
    {
        var feeder = TestFeeders.Named(name);
        var lineariser = new Lineariser(feeder, Limits);
        var random = new Random(1);
        var devices = feeder.Powers(_ => (2 * mostDeviceKw * random.NextDouble(), 0));

        var (network, flow) = lineariser.Linearise(feeder.Powers(load => (load.Kw, load.Kvar)), devices);

        var (flowKw, voltagePu) = Evaluate(lineariser, network, devices);
        var breached = new HashSet<int>();
        foreach (var (index, watch) in feeder.Watches.Index().Where(entry => Limits.Excess(entry.Item, flow.Watched(0)[entry.Index]) > 1e-5))
        {
            Assert.Contains(lineariser.NodesWatching(index), node => IsBreached(node, watch.Kind == WatchKind.Voltage));
            breached.UnionWith(lineariser.NodesWatching(index));
        }

        Assert.NotEmpty(breached);
        Assert.All(Enumerable.Range(0, network.Nodes.Count).Except(breached), node => Assert.False(IsBreached(node, true, 1e-4) || IsBreached(node, false, 0.1)));

        bool IsBreached(int node, bool isVoltage, double by = 0) => isVoltage
            ? voltagePu[node] + by < (network.Nodes[node].MinVoltagePu?[0] ?? Limits.MinVoltagePu)
                || voltagePu[node] - by > (network.Nodes[node].MaxVoltagePu?[0] ?? Limits.MaxVoltagePu)
            : flowKw[node] - by > network.Nodes[node].ImportLimitKw[0] || -flowKw[node] - by > network.Nodes[node].ExportLimitKw[0];
    }

    [Theory]
    [InlineData("village")]
    [InlineData("european-lv/Master.dss")]
    [InlineData("csiro-lv-r/Master.dss")]
    public void Load_on_one_phase_moves_all_phases_as_in_the_power_flow(string name)
    {
        var feeder = TestFeeders.Named(name);
        var lineariser = new Lineariser(feeder, Limits);
        var baseLoad = feeder.Powers(load => (load.Kw, load.Kvar));
        var devices = feeder.Powers(load => (feeder.Connections[load.Connections[0]].Phase == "2" ? 1 : 0, 0));

        var (network, before) = lineariser.Linearise(baseLoad);
        var after = lineariser.Linearise(baseLoad, devices).Flow;

        var (_, predictedPu) = Evaluate(lineariser, network, devices);
        var watches = feeder.Connections.Select(connection => connection.Watch.GetValueOrDefault()).ToList();
        var largestChangePu = watches.Max(watch => Math.Abs(after.Watched(0)[watch] - before.Watched(0)[watch]));
        Assert.All(watches, watch =>
            Assert.Equal(after.Watched(0)[watch], predictedPu[lineariser.NodesWatching(watch)[0]], 0.2 * largestChangePu));
    }

    [Fact]
    public void Unloaded_buses_are_folded_away()
    {
        var feeder = TestFeeders.Named("european-lv/Master.dss");

        var network = new Lineariser(feeder, Limits).Linearise(feeder.Powers(_ => (1, 0))).Network;

        Assert.InRange(network.Nodes.Count, 55, 350);
    }

    [Fact]
    public void An_operating_point_that_collapses_still_gives_a_network_that_forbids_it()
    {
        var feeder = TestFeeders.Village;
        var lineariser = new Lineariser(feeder, Limits);
        var devices = feeder.Powers(_ => (100, 0));

        var (network, flow) = lineariser.Linearise(feeder.Powers(_ => (1, 0)), devices);

        Assert.False(flow.Converged(0));
        Assert.InRange(Evaluate(lineariser, network, devices).VoltagePu.Min(), -2, 0.6);
    }

    private static (double[] FlowKw, double[] VoltagePu) Evaluate(Lineariser lineariser, LinearNetwork network, ConnectionPowers devices)
    {
        double[] flowKw = [.. network.Nodes.Select(node => node.BaseLoadKw[0])];
        for (var connection = 0; connection < devices.Connections; connection++)
        {
            foreach (var (node, share) in lineariser.NodesOf(connection))
            {
                flowKw[node] += share * devices.Kw(0)[connection];
            }
        }

        var voltagePu = new double[flowKw.Length];
        network.Flows(flowKw, flowKw);
        network.Voltages(0, flowKw, voltagePu);
        return (flowKw, voltagePu);
    }
}
