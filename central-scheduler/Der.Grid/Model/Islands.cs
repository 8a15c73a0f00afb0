using Der.Grid.Elements;
using Der.Grid.Numerics;
using Der.Input;

namespace Der.Grid.Model;

/// <summary>Finds the loads and generators that no source reaches.</summary>
internal static class Islands
{
    /// <summary>
    /// Takes them out of the circuit with a warning if a switch or a missing phase explains it. One with no path to a source
    /// even through open switches is most likely a misspelt bus, and so is an error.
    /// </summary>
    public static void Remove(Circuit circuit, Topology topology)
    {
        var dark = circuit.PowerElements.FindAll(element => !Array.Exists(element.Ports, IsFed));
        if (dark.Count == 0)
        {
            return;
        }

        var wired = WiredBuses(circuit);
        var errors = new List<InputError>();
        foreach (var element in dark)
        {
            var bus = circuit.BusNames[element.Bus];
            if (!wired.AreJoined(element.Bus, circuit.BusNames.Count))
            {
                errors.Add(element.Origin.Error(
                    $"bus '{bus}' is on an island: no line or transformer leads from it to the source. Check the bus names"));
                continue;
            }

            var cause = topology.Depth[element.Bus] == Topology.None
                ? $"bus '{bus}' is on an island behind an open or disabled element"
                : $"phase {circuit.PhaseName(element.Ports[0])} of bus '{bus}' has no supply";
            circuit.Warnings.Add(element.Origin.Error($"{cause}, so it is left out"));
        }

        circuit.PowerElements.RemoveAll(element => !Array.Exists(element.Ports, IsFed));
        if (errors.Count > 0)
        {
            throw new InputException(errors);
        }

        bool IsFed(NodePair port) => topology.IsFed(port.From) || topology.IsFed(port.To);
    }

    /// <summary>The slot after the circuit's buses stands for the sources.</summary>
    private static DisjointSets WiredBuses(Circuit circuit)
    {
        var count = circuit.BusNames.Count;
        var wired = new DisjointSets(count + 1 + 2 * circuit.DisabledLinks.Count);
        foreach (var element in circuit.Elements)
        {
            foreach (var terminal in element.Terminals)
            {
                wired.Join(terminal.Bus, element is Source ? count : element.Terminals[0].Bus);
            }
        }

        var unusedBuses = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        circuit.DisabledLinks.ForEach(link => wired.Join(Slot(link.From), Slot(link.To)));
        return wired;

        int Slot(string bus)
        {
            unusedBuses.TryAdd(bus, count + 1 + unusedBuses.Count);
            return circuit.FindBus(bus) ?? unusedBuses[bus];
        }
    }
}
