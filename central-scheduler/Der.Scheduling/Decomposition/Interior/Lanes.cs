using System.Numerics;
using System.Runtime.CompilerServices;

namespace Der.Scheduling.Decomposition.Interior;

/// <summary>
/// Moves numbers between devices and vector lanes. Lanes beyond the last device repeat it, and are never read back.
/// </summary>
internal static class Lanes
{
    public static int Count => Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double At(ref Vector<double> vector, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Vector<double>, double>(ref vector), lane);

    public static Vector<double> Of(int[] devices, Func<int, double> value)
    {
        var vector = Vector<double>.Zero;
        for (var lane = 0; lane < Count; lane++)
        {
            At(ref vector, lane) = value(devices[Math.Min(lane, devices.Length - 1)]);
        }

        return vector;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Read(double[] table, int[] rows, int column)
    {
        // Selecting keeps the vector in a register, where writing its lanes through memory would stall the next load.
        var vector = new Vector<double>(table[rows[^1] + column]);
        for (var lane = 0; lane < rows.Length - 1; lane++)
        {
            var here = Vector.Equals(Vector<long>.Indices, new Vector<long>(lane));
            vector = Vector.ConditionalSelect(here, new Vector<double>(table[rows[lane] + column]), vector);
        }

        return vector;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(double[] table, int[] rows, int column, Vector<double> values)
    {
        for (var lane = 0; lane < rows.Length; lane++)
        {
            table[rows[lane] + column] += At(ref values, lane);
        }
    }

    public static double Sum(Vector<double> vector, int lanes)
    {
        var sum = 0.0;
        for (var lane = 0; lane < lanes; lane++)
        {
            sum += vector[lane];
        }

        return sum;
    }
}
