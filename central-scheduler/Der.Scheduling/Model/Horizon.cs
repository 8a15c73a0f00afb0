using System.Runtime.CompilerServices;

namespace Der.Scheduling.Model;

/// <summary>The intervals of a plan. Times are hours from the start of the first.</summary>
internal sealed class Horizon
{
    /// <summary>Times closer than this are the same moment.</summary>
    public const double Instant = 1e-9;

    public Horizon(IReadOnlyList<double> intervalHours)
    {
        Hours = [.. intervalHours];
        Starts = new double[Hours.Length];
        for (var t = 0; t < Hours.Length; t++)
        {
            Starts[t] = End;
            End += Hours[t];
        }
    }

    public double[] Hours { get; }

    public double[] Starts { get; }

    public double End { get; }

    public int Count => Hours.Length;

    /// <summary>The part of an interval that lies between two times.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Share(int interval, double from, double to)
    {
        var start = Starts[interval];
        var end = start + Hours[interval];
        if (from <= start && to >= end)
        {
            return 1;
        }

        var share = ((to < end ? to : end) - (from > start ? from : start)) / Hours[interval];
        return share > Instant ? share : 0;
    }

    /// <summary>The first interval that ends at or after a time, or <see cref="Count"/> if none does.</summary>
    public int IntervalEnding(double time)
    {
        var interval = 0;
        while (interval < Count && Starts[interval] + Hours[interval] + Instant < time)
        {
            interval++;
        }

        return interval;
    }
}
