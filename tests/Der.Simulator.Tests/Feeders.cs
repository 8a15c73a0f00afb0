using Der.Grid;
using Der.Grid.Model;

namespace Der.Simulator.Tests;

internal static class Feeders
{
    /// <summary>Three homes with no load shapes, on a line too weak for two of them to charge at once.</summary>
    public const string LaneScript = """
        New Circuit.Lane bus1=grid basekv=0.4 pu=1.03
        New Line.lane bus1=grid bus2=end phases=3 r1=0.3 x1=0.08 r0=1.2 x0=0.3 c1=0 c0=0 units=km length=0.1 normamps=65
        New Load.First bus1=end.1 phases=1 kv=0.23 kw=1
        New Load.Second bus1=end.1 phases=1 kv=0.23 kw=1
        New Load.Farm/Barn bus1=end phases=3 kv=0.4 kw=1
        Set VoltageBases=[0.4]
        CalcVoltageBases
        """;

    public static Feeder Village { get; } = FeederFile.Read(Checkout.PathOf("examples/feeders/village/Master.dss"));

    public static Feeder Lane { get; } = ReadLane();

    private static Feeder ReadLane()
    {
        using var folder = new ScratchFolder();
        return FeederFile.Read(folder.Write("Master.dss", LaneScript));
    }
}
