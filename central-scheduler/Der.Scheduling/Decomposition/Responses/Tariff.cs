using System.Runtime.CompilerServices;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Responses;

/// <summary>From <paramref name="Kw"/> upwards, each kW costs <paramref name="Rise"/> more.</summary>
internal readonly record struct Kink(double Kw, double Rise);

/// <summary>
/// What the grid charges one device for its power: in each interval, a convex function made of straight pieces.
/// </summary>
internal sealed class Tariff(int intervals)
{
    private const int MostKinks = 5;

    private readonly Kink[] kinks = new Kink[intervals * MostKinks];
    private readonly int[] counts = new int[intervals];

    /// <summary>The cost of a kW below the first kink.</summary>
    public double[] Slopes { get; } = new double[intervals];

    public bool IsFlat { get; private set; } = true;

    /// <summary>In order of power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Kink> Kinks(int interval) => kinks.AsSpan(interval * MostKinks, counts[interval]);

    /// <summary>Makes all power free.</summary>
    public void Reset()
    {
        Array.Clear(Slopes);
        Array.Clear(counts);
        IsFlat = true;
    }

    /// <summary>An interval's kinks must be added in order of power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int interval, Kink kink)
    {
        kinks[(interval * MostKinks) + counts[interval]++] = kink;
        IsFlat = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Cost(int interval, double kw)
    {
        var cost = Slopes[interval] * kw;
        foreach (var kink in Kinks(interval))
        {
            cost += kink.Rise * double.MaxNative(0, kw - kink.Kw);
        }

        return cost;
    }

    /// <summary>The cost of some powers from an interval on, less that of none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Cost(ReadOnlySpan<double> powerKw, int first = 0)
    {
        if (IsFlat)
        {
            return Rows.Dot(powerKw, Slopes.AsSpan(first));
        }

        var cost = 0.0;
        for (var i = 0; i < powerKw.Length; i++)
        {
            cost += powerKw[i] == 0 ? 0 : Cost(first + i, powerKw[i]) - Cost(first + i, 0);
        }

        return cost;
    }
}
