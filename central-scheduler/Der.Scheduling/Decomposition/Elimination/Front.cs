using System.Runtime.CompilerServices;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Elimination;

/// <summary>
/// The covariance of the few variables through which a branch meets the rest of the grid. It is the lower triangle kept here,
/// less the outer products of the gains, which are gathered so that they can be applied together.
/// </summary>
internal sealed class Front(Tape tape)
{
    /// <summary>A pivot below this share of the variance that it started from is rounding.</summary>
    private const double SmallestPivotShare = 1e-13;

    private double[] lower = [];
    private double[] gains = [];
    private double[] column = [];
    private int gainCount;

    public int Size { get; private set; }

    /// <summary>Where its variables start on the tape.</summary>
    public int Offset { get; private set; }

    public Bus? Bus { get; set; }

    /// <summary>The variables that stand for the level at a node, as the limits below it would have it.</summary>
    public List<(int Node, int Slot, int Variable)> Levels { get; } = [];

    public void Reset(int size)
    {
        (Size, Offset, gainCount) = (size, tape.Reserve(size), 0);
        if (column.Length < size)
        {
            column = new double[size + 16];
            lower = new double[Rows.Triangle(column.Length)];
        }

        Array.Clear(lower, 0, Rows.Triangle(size));
        Levels.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int variable) => lower.AsSpan(Rows.Triangle(variable), variable + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double At(int a, int b) => ref lower[a > b ? Rows.Triangle(a) + b : Rows.Triangle(b) + a];

    /// <summary>Starts a variable that is a row's right-hand side, give or take the row's noise.</summary>
    public void Seed(int variable, int row, double noise)
    {
        At(variable, variable) = noise;
        tape.Seed(Offset + variable, row);
    }

    /// <summary><c>target += factor * source</c></summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int target, int source, double factor)
    {
        var added = ReadStored(source);
        added[target] = (2 * added[target]) + (factor * added[source]);
        Row(target).AddScaled(factor, added);
        for (int i = target + 1, at = Rows.Triangle(i) + target; i < Size; at += ++i)
        {
            lower[at] += factor * added[i];
        }

        for (var at = 0; at < gainCount * Size; at += Size)
        {
            gains[at + target] += factor * gains[at + source];
        }

        tape.Add(Offset + target, Offset + source, 1, factor);
    }

    /// <summary>Conditions on a variable being a row's right-hand side, give or take noise, or on its being zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Observe(int variable, int row, double noise)
    {
        var covariance = ReadStored(variable);
        var smallest = (SmallestPivotShare * Math.Abs(covariance[variable])) + 1e-100;
        for (var g = 0; g < gainCount; g++)
        {
            var gain = gains.Row(g, Size);
            covariance.AddScaled(-gain[variable], gain);
            gain[variable] = 0;
        }

        covariance[variable] = Math.Max(covariance[variable], 0);
        noise = Math.Max(noise, smallest);
        var pivot = covariance[variable] + noise;
        tape.Observe(Offset + variable, row, Offset, covariance, pivot);
        var added = NewGain();
        added.AddScaled(1 / Math.Sqrt(pivot), covariance);

        // What is left of the variable's own covariance is set outright, because subtracting would lose it in rounding.
        added[variable] = 0;
        var left = noise / pivot;
        for (var i = 0; i < Size; i++)
        {
            At(variable, i) = left * covariance[i];
        }
    }

    /// <summary>Conditions on two variables being equal, and returns the one to go on with: the better known.</summary>
    public int Tie(int a, int b)
    {
        var (kept, dropped) = At(a, a) <= At(b, b) ? (a, b) : (b, a);
        Add(dropped, kept, -1);
        Observe(dropped, -1, 0);
        return kept;
    }

    /// <summary>Applies the gains to one row, which can then be read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<double> Settled(int variable)
    {
        var row = Row(variable);
        var g = 0;
        for (; g + 4 <= gainCount; g += 4)
        {
            row.SubtractFourProducts(gains.AsSpan(g * Size, 4 * Size), Size, variable);
        }

        for (; g < gainCount; g++)
        {
            row.AddScaled(-gains[(g * Size) + variable], gains.AsSpan(g * Size));
        }

        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> ReadStored(int variable)
    {
        var read = column.AsSpan(0, Size);
        Row(variable).CopyTo(read);
        for (int i = variable + 1, at = Rows.Triangle(i) + variable; i < read.Length; at += ++i)
        {
            read[i] = lower[at];
        }

        return read;
    }

    private Span<double> NewGain()
    {
        if (++gainCount * Size > gains.Length)
        {
            Array.Resize(ref gains, 2 * gainCount * Size);
        }

        var gain = gains.Row(gainCount - 1, Size);
        gain.Clear();
        return gain;
    }
}
