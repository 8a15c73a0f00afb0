using System.Diagnostics;

namespace Der.Cli.Studies;

/// <summary>
/// Appears only if the work takes a while. A terminal gets one line that is redrawn; a log gets a line for each tenth.
/// </summary>
internal sealed class ProgressBar(TextWriter error, string label) : IProgress<double>, IDisposable
{
    private const int Cells = 30;

    private readonly bool isTerminal = error == Console.Error && !Console.IsErrorRedirected;
    private readonly Stopwatch age = Stopwatch.StartNew();
    private readonly Lock drawing = new();
    private int shownPercent = -1;

    /// <param name="value">From 0 to 1.</param>
    public void Report(double value)
    {
        var step = isTerminal ? 1 : 10;
        var percent = (int)(100 * Math.Clamp(value, 0, 1)) / step * step;
        lock (drawing)
        {
            if (percent > shownPercent && age.Elapsed.TotalSeconds > (isTerminal ? 0.5 : 3))
            {
                shownPercent = percent;
                var line = $"{label} [{new string('#', percent * Cells / 100),-Cells}] {percent,3} %";
                error.Write(isTerminal ? $"\r{line}" : line + error.NewLine);
            }
        }
    }

    public void Dispose()
    {
        if (isTerminal && shownPercent >= 0)
        {
            error.Write($"\r{new string(' ', label.Length + Cells + 9)}\r");
        }
    }
}
