namespace Der.Scheduling.Decomposition;

/// <summary>
/// Runs pieces of work on several threads. The pieces never depend on the number of threads, and so nor do results.
/// </summary>
internal sealed class Workers(int? threads)
{
    private const int DevicesPerPiece = 512;

    private readonly ParallelOptions options = new() { MaxDegreeOfParallelism = threads ?? Environment.ProcessorCount };

    public void For(int count, Action<int> work)
    {
        if (count > 1 && options.MaxDegreeOfParallelism > 1)
        {
            Parallel.For(0, count, options, work);
            return;
        }

        for (var i = 0; i < count; i++)
        {
            work(i);
        }
    }

    /// <summary>Visits every device, with scratch space that no other thread is using.</summary>
    public void ForDevices<TScratch>(int count, Func<TScratch> newScratch, Action<TScratch, int> work) =>
        For((count + DevicesPerPiece - 1) / DevicesPerPiece, piece =>
        {
            var scratch = newScratch();
            for (var d = piece * DevicesPerPiece; d < Math.Min(count, (piece + 1) * DevicesPerPiece); d++)
            {
                work(scratch, d);
            }
        });
}
