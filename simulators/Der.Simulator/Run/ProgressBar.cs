namespace Der.Simulator.Run;

/// <summary>Redraws one line on a terminal. To a file or a pipe it writes a line for every tenth of the way.</summary>
internal sealed class ProgressBar(TextWriter error, bool isTerminal) : IDisposable
{
    private const int Width = 30;

    private readonly long started = TimeProvider.System.GetTimestamp();
    private int shown = -1;

    public TimeSpan Elapsed => TimeProvider.System.GetElapsedTime(started);

    public void Show(DateTimeOffset simulatedTime, double doneShare)
    {
        var mark = (int)(doneShare * (isTerminal ? 500 : 10));
        if (mark == shown)
        {
            return;
        }

        shown = mark;
        var bar = new string('#', (int)(doneShare * Width)).PadRight(Width, '.');
        var left = doneShare is > 0.02 and < 1 ? $"{Elapsed.TotalSeconds * (1 - doneShare) / doneShare:N0} s left" : "";
        var line = $"[{bar}] {(int)(doneShare * 100),3} %  {simulatedTime:ddd HH:mm}  {left}";
        error.Write(isTerminal ? $"\r{line,-70}" : line.TrimEnd() + error.NewLine);
    }

    public void Dispose()
    {
        if (isTerminal && shown >= 0)
        {
            error.WriteLine();
        }
    }
}
