using System.Diagnostics;

namespace Der.Scheduling.Benchmarks;

/// <summary>What some work cost. CPU time is that of all threads, and suffers little from other programs.</summary>
internal readonly record struct Effort(double CpuSeconds, double WallSeconds, double AllocatedMb)
{
    public static double PeakMb
    {
        get
        {
            using var process = Process.GetCurrentProcess();
            return process.PeakWorkingSet64 / 1e6;
        }
    }

    public static (T Result, Effort Effort) Of<T>(Func<T> work)
    {
        GC.Collect();
        var (cpu, bytes, clock) = (Environment.CpuUsage.TotalTime, GC.GetTotalAllocatedBytes(), Stopwatch.StartNew());
        var result = work();
        var cpuSeconds = (Environment.CpuUsage.TotalTime - cpu).TotalSeconds;
        return (result, new Effort(cpuSeconds, clock.Elapsed.TotalSeconds, (GC.GetTotalAllocatedBytes() - bytes) / 1e6));
    }
}
