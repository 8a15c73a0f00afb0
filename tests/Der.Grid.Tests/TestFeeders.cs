using Der.Grid.Flow;
using Der.Grid.Model;

namespace Der.Grid.Tests;

internal static class TestFeeders
{
    public static Feeder Village { get; } = FeederFile.Read(Checkout.PathOf("examples/feeders/village/Master.dss"));

    /// <summary>The village, or a shared feeder by the path of its master file.</summary>
    public static Feeder Named(string name) => name == "village" ? Village : FeederFile.Read(Reference.PathOf(name));

    /// <summary>A shared feeder with further commands after its master file.</summary>
    public static Feeder Edited(string name, string commands) => Parse($"Redirect \"{Reference.PathOf(name)}\"\n{commands}");

    public static Feeder Parse(string script)
    {
        using var folder = new ScratchFolder();
        return FeederFile.Read(folder.Write("Master.dss", script));
    }

    /// <summary>One step for each function, which gives a load's kW and kvar.</summary>
    public static ConnectionPowers Powers(this Feeder feeder, params Func<Load, (double Kw, double Kvar)>[] steps)
    {
        var powers = new ConnectionPowers(steps.Length, feeder.Connections.Count);
        foreach (var (step, powerOf) in steps.Index())
        {
            foreach (var load in feeder.Loads)
            {
                var (kw, kvar) = powerOf(load);
                foreach (var connection in load.Connections)
                {
                    powers.Kw(step)[connection] = kw / load.Connections.Count;
                    powers.Kvar(step)[connection] = kvar / load.Connections.Count;
                }
            }
        }

        return powers;
    }

    public static double[] Values(this Feeder feeder, FlowResults results, int step, Func<Watch, bool> which) =>
        [.. results.Watched(step).ToArray().Where((_, index) => which(feeder.Watches[index]))];

    public static double[] Voltages(this Feeder feeder, FlowResults results, int step = 0) =>
        feeder.Values(results, step, watch => watch.Kind == WatchKind.Voltage);

    public static double[] Loadings(this Feeder feeder, FlowResults results, int step = 0) =>
        feeder.Values(results, step, watch => watch.Kind != WatchKind.Voltage);
}
