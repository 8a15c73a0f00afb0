namespace Der.Scheduling.Decomposition.Responses;

/// <summary>From <paramref name="Kw"/> upwards, each kW costs <paramref name="Rise"/> more.</summary>
internal readonly record struct Kink(double Kw, double Rise);

/// <summary>What the grid charges one device for its power: in each interval, a convex function made of straight pieces.</summary>
internal sealed class Tariff(int intervals)
{
    private readonly Kink[][] kinks = [.. Enumerable.Range(0, intervals).Select(_ => Array.Empty<Kink>())];
    private readonly int[] counts = new int[intervals];

    /// <summary>The cost of a kW below the first kink.</summary>
    public double[] Slopes { get; } = new double[intervals];

    /// <summary>In order of power.</summary>
    public ReadOnlySpan<Kink> Kinks(int interval) => kinks[interval].AsSpan(0, counts[interval]);

    public void Reset(ReadOnlySpan<double> slopes)
    {
        slopes.CopyTo(Slopes);
        Array.Clear(counts);
    }

    public void Add(int interval, Kink kink)
    {
        var at = counts[interval]++;
        if (at == kinks[interval].Length)
        {
            Array.Resize(ref kinks[interval], (2 * at) + 4);
        }

        var sorted = kinks[interval];
        for (; at > 0 && sorted[at - 1].Kw > kink.Kw; at--)
        {
            sorted[at] = sorted[at - 1];
        }

        sorted[at] = kink;
    }

    public double Cost(int interval, double kw)
    {
        var cost = Slopes[interval] * kw;
        foreach (var kink in Kinks(interval))
        {
            if (kink.Kw >= kw)
            {
                break;
            }

            cost += kink.Rise * (kw - kink.Kw);
        }

        return cost;
    }

    public double Cost(ReadOnlySpan<double> powerKw)
    {
        var cost = 0.0;
        for (var t = 0; t < powerKw.Length; t++)
        {
            cost += counts[t] == 0 ? Slopes[t] * powerKw[t] : Cost(t, powerKw[t]);
        }

        return cost;
    }
}
