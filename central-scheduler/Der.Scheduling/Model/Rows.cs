using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Der.Scheduling.Model;

/// <summary>Arithmetic on short runs of numbers, inlined because a call would cost as much as the work.</summary>
internal static class Rows
{
    /// <summary>One row of a table that is stored row after row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<double> Row(this double[] table, int row, int width) => table.AsSpan(row * width, width);

    /// <summary><c>target += factor * source</c></summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(this Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        source = source[..target.Length];
        ref var to = ref MemoryMarshal.GetReference(target);
        ref var from = ref MemoryMarshal.GetReference(source);
        var i = 0;
        for (; i <= target.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var sum = Vector.LoadUnsafe(ref to, (nuint)i) + (factor * Vector.LoadUnsafe(ref from, (nuint)i));
            sum.StoreUnsafe(ref to, (nuint)i);
        }

        for (; i < target.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }
}
