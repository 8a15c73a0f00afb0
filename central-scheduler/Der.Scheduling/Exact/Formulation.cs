using Der.Scheduling.Model;

namespace Der.Scheduling.Exact;

/// <summary>The operational model's devices and ranks as a mixed-integer programme, without the grid's limits.</summary>
internal sealed class Formulation
{
    public Formulation(Problem problem)
    {
        Breach = new Rank(Program, absoluteGap: 1e-3);
        Shortfall = new Rank(Program, absoluteGap: 1e-3);
        Curtailment = new Rank(Program, absoluteGap: 1e-3);
        Fairness = new Fairness(Program);
        Devices = [.. problem.Devices.Select(Formulate)];
    }

    public LinearProgram Program { get; } = new();

    public Rank Breach { get; }

    public Rank Shortfall { get; }

    public Fairness Fairness { get; }

    public Rank Curtailment { get; }

    /// <summary>From the highest to the lowest.</summary>
    public Rank[] Ranks => [Breach, Shortfall, Fairness.Rank, Curtailment];

    /// <summary>The objective with its sign turned, since the solver minimises.</summary>
    public Expression Loss { get; } = new();

    public DeviceColumns[] Devices { get; }

    private DeviceColumns Formulate(DeviceModel device) => device switch
    {
        ApplianceModel appliance => new ApplianceColumns(appliance, this),
        Store { IsGenerator: true } panels => new GeneratorColumns(panels, this),
        _ => new StoreColumns((Store)device, this),
    };
}
