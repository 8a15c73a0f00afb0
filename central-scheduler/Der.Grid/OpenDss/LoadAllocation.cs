using Der.Grid.Model;
using Der.Grid.OpenDss.Definitions;
using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss;

/// <summary>
/// One round of AllocateLoads: each load that is sized by its transformer or its kWh is scaled by how far the nearest meter
/// towards the source is from its peak current.
/// </summary>
internal static class LoadAllocation
{
    public static void Adjust(Script script, InterimSolution solution)
    {
        var (circuit, topology) = (solution.Feeder.Circuit, solution.Feeder.Topology);
        var factorsOfBus = new double[]?[circuit.BusNames.Count];
        foreach (var meter in script.All<MeterDefinition>().Where(meter => meter.IsEnabled))
        {
            var (bus, factors) = Compare(meter, script.Find<ElementDefinition>(meter.ElementName), solution);
            factorsOfBus[bus] = factors;
        }

        foreach (var bus in topology.Order.Where(bus => topology.Parent[bus] != Topology.None))
        {
            factorsOfBus[bus] ??= factorsOfBus[topology.Parent[bus]];
        }

        foreach (var load in script.All<LoadDefinition>().Where(load => load.IsEnabled))
        {
            if (load.Bus1 is { } written && circuit.FindBus(written.Name) is { } bus && factorsOfBus[bus] is { } factors)
            {
                // A single-phase load goes by the number of its node, even behind a transformer.
                var node = written.Numbers is [var first, ..] ? first : 1;
                load.ScaleAllocation(load.Phases > 1 ? factors.Average()
                    : factors.Length == 1 ? factors[0]
                    : node >= 1 && node <= factors.Length ? factors[node - 1] : 1);
            }
        }
    }

    private static (int FirstBus, double[] Factors) Compare(
        MeterDefinition meter, ElementDefinition metered, InterimSolution solution)
    {
        if (solution.Assembly.IndexOf(metered) is not { } index || metered.BusAt(meter.Terminal) is null)
        {
            throw new DssException($"{meter.Origin.Name} must be on a terminal of a line or transformer in service");
        }

        var element = solution.Network.Elements[index];
        var factors = new double[metered.Phases];
        for (var phase = 0; phase < factors.Length; phase++)
        {
            var amps = solution.Network.Amps(index, meter.Terminal * element.ConductorsPerTerminal + phase).Magnitude;
            factors[phase] = amps > 0 ? meter.PeakAmps.ElementAtOrDefault(phase) / amps : 1;
        }

        return (element.Terminals.MaxBy(terminal => solution.Feeder.Topology.Depth[terminal.Bus]).Bus, factors);
    }
}
