using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace Der.Simulator.Demo;

/// <summary>Holds back the hosts' first few warnings until the view is done with the terminal.</summary>
internal sealed class WarningLog : ILoggerFactory
{
    private const int MaxLines = 10;

    private readonly ConcurrentQueue<string> lines = [];

    public IReadOnlyList<string> Lines => [.. lines];

    public ILogger CreateLogger(string categoryName) => new Source(categoryName, lines);

    public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

    public void Dispose() => lines.Clear();

    private sealed class Source(string name, ConcurrentQueue<string> lines) : ILogger
    {
        public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning && lines.Count < MaxLines;

        public void Log<T>(
            LogLevel logLevel, EventId eventId, T state, Exception? exception, Func<T, Exception?, string> formatter)
        {
            if (IsEnabled(logLevel))
            {
                lines.Enqueue($"warning from {name}: {formatter(state, exception)} {exception?.Message}".TrimEnd());
            }
        }

        public IDisposable? BeginScope<T>(T state)
            where T : notnull => null;
    }
}
