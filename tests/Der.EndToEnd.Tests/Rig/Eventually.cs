using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Der.EndToEnd.Tests.Rig;

/// <summary>Waits for what another thread or process does. The deadline only keeps a broken test from hanging.</summary>
internal static class Eventually
{
    private static readonly TimeSpan Deadline = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan PollPeriod = TimeSpan.FromMilliseconds(10);

    public static Task TrueAsync(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string text = "") =>
        TrueAsync(() => Task.FromResult(condition()), text);

    public static async Task TrueAsync(Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string text = "")
    {
        var waited = Stopwatch.StartNew();
        while (!await condition().WaitAsync(Deadline))
        {
            Assert.True(waited.Elapsed < Deadline, $"This never became true: {text}");
            await Task.Delay(PollPeriod, TestContext.Current.CancellationToken);
        }
    }
}
