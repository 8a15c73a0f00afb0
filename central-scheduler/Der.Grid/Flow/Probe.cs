using System.Runtime.CompilerServices;
using Der.Grid.Numerics;

namespace Der.Grid.Flow;

/// <summary>A voltage or a current, as a weighted sum of the voltages of a few nodes.</summary>
internal readonly struct Probe
{
    private readonly (int Position, Complex Weight)[] terms;

    public Probe(NetworkMatrix matrix, ReadOnlySpan<int> nodes, ReadOnlySpan<Complex> weights)
    {
        Span<(int, Complex)> kept = stackalloc (int, Complex)[nodes.Length];
        var count = 0;
        for (var index = 0; index < nodes.Length; index++)
        {
            if (nodes[index] != Elements.Terminal.Ground && weights[index] != Complex.Zero)
            {
                kept[count++] = (matrix.Position(nodes[index]), weights[index]);
            }
        }

        terms = kept[..count].ToArray();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Phasors Read(Phasors[] volts)
    {
        var sum = default(Phasors);
        foreach (ref readonly var term in terms.AsSpan())
        {
            sum = sum.Plus(term.Weight, volts[term.Position]);
        }

        return sum;
    }
}
