namespace Der.Hosting.Running;

/// <summary>Keeps what others send from flooding the log: one line a minute for each subject, for a few subjects.</summary>
public sealed class LogGate(TimeProvider time)
{
    private const int MaxSubjects = 20;

    private static readonly TimeSpan Window = TimeSpan.FromMinutes(1);

    private readonly HashSet<string> logged = [];
    private readonly Lock gate = new();
    private long windowStart = time.GetTimestamp();

    /// <summary>Another party's text, with nothing in it that a terminal would obey.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Take(600).Select(letter => char.IsControl(letter) ? ' ' : letter));

    public bool Admits(string subject)
    {
        lock (gate)
        {
            if (time.GetElapsedTime(windowStart) >= Window)
            {
                windowStart = time.GetTimestamp();
                logged.Clear();
            }

            return logged.Count < MaxSubjects && logged.Add(subject);
        }
    }
}
