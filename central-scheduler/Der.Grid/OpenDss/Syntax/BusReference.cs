using System.Globalization;
using Der.Grid.Elements;
using Der.Grid.Model;

namespace Der.Grid.OpenDss.Syntax;

/// <summary>A bus and the nodes written after it, as in 632.3.2.</summary>
internal sealed record BusReference(string Name, int[] Numbers)
{
    private const int MaxNodeNumber = 999;

    /// <summary>The same bus with every conductor on ground.</summary>
    public BusReference Grounded => new(Name, new int[Value.MaxConductors]);

    public static BusReference Parse(Value value)
    {
        var parts = value.Text.TrimEnd('.').Split('.');
        var numbers = new int[parts.Length - 1];
        for (var index = 0; index < numbers.Length; index++)
        {
            if (!int.TryParse(parts[index + 1], CultureInfo.InvariantCulture, out numbers[index])
                || numbers[index] is < 0 or > MaxNodeNumber)
            {
                throw new DssException(
                    $"{value.Quoted} is not a bus: only node numbers from 0 to {MaxNodeNumber} can follow a dot");
            }
        }

        return parts[0].Length > 0 && !parts[0].Any(char.IsControl)
            ? new BusReference(parts[0], numbers)
            : throw new DssException($"{value.Quoted} names no bus");
    }

    /// <summary>Left unsaid, phases go to nodes 1, 2 and so on, and further conductors to ground.</summary>
    public Terminal Attach(Circuit circuit, int phases, int conductors)
    {
        Span<int> numbers = stackalloc int[conductors];
        for (var index = 0; index < conductors; index++)
        {
            numbers[index] = index < Numbers.Length ? Numbers[index] : index < phases ? index + 1 : 0;
        }

        return circuit.Attach(Name, numbers);
    }

    /// <summary>
    /// For a sensor, which must not bring a bus or a node into being. A bare name stands for the nodes the bus has.
    /// </summary>
    public int[] ExistingNodes(Circuit circuit, int phases)
    {
        var bus = circuit.FindBus(Name) ?? throw new DssException($"there is no bus {DssException.Quote(Name)}");
        int[] present = [.. circuit.NodesOfBus[bus].Select(node => circuit.Nodes[node].Number).Order()];
        int[] wanted = [.. Numbers.Concat(present.Skip(Numbers.Length)).Take(phases)];
        return wanted.Length == phases && Array.TrueForAll(wanted, number => number == 0 || present.Contains(number))
            ? circuit.Attach(Name, wanted).Nodes
            : throw new DssException($"bus {DssException.Quote(Name)} does not have the phases to be sensed");
    }
}
