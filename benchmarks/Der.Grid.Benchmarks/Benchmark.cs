namespace Der.Grid.Benchmarks;

/// <param name="Prepare">Does what is not to be timed, and returns what is.</param>
/// <param name="OpenDssMs">The CPU time of DSS C-API 0.14.5 for the same job, as given in docs/feeders.md.</param>
internal sealed record Benchmark(string Name, Func<Action> Prepare, double? OpenDssMs = null)
{
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Timed = TimeSpan.FromSeconds(1);

    /// <summary>CPU time of the whole process, so that the compiler's and the garbage collector's threads count too.</summary>
    public (double FirstMs, double WarmMs, double MegabytesAllocated) Measure()
    {
        var run = Prepare();
        var firstMs = MeanMs(run, TimeSpan.Zero);
        MeanMs(run, WarmUp);
        var warmMs = MeanMs(run, Timed);

        var bytes = GC.GetAllocatedBytesForCurrentThread();
        run();
        return (firstMs, warmMs, (GC.GetAllocatedBytesForCurrentThread() - bytes) / 1e6);
    }

    private static double MeanMs(Action run, TimeSpan atLeast)
    {
        var (start, runs) = (Environment.CpuUsage.TotalTime, 0);
        do
        {
            run();
            runs++;
        }
        while (Environment.CpuUsage.TotalTime - start < atLeast);

        return (Environment.CpuUsage.TotalTime - start).TotalMilliseconds / runs;
    }
}
