namespace Der.Home.Clock;

/// <summary>What is known about the time: all of it once the wall clock is trusted, and until then only a lower bound.</summary>
/// <param name="remembered">A time that had certainly come before this start.</param>
internal sealed class HomeClock(DateTimeOffset? remembered)
{
    private static readonly TimeSpan SmallestJump = TimeSpan.FromSeconds(5);

    private TimeSpan? lastUptime;
    private DateTimeOffset? hasCome;
    private bool isTrusted;

    /// <summary>The time is at least this, and exactly this once trusted. Null if nothing is known.</summary>
    public DateTimeOffset? Earliest { get; private set; } = remembered;

    /// <summary>Since the step before, on the monotonic clock.</summary>
    public TimeSpan Elapsed { get; private set; }

    /// <summary>How far a clock that was already trusted has been set in this step. Mostly zero.</summary>
    public TimeSpan Jump { get; private set; }

    public void NoteTimeHasCome(DateTimeOffset? time) => hasCome = new[] { hasCome, time }.Max();

    /// <summary>Gives the moment with the best guess at the wall time.</summary>
    public Moment Read(Moment given)
    {
        Elapsed = given.Uptime > lastUptime ? given.Uptime - lastUptime.Value : TimeSpan.Zero;
        lastUptime = given.Uptime;
        Earliest += Elapsed;
        Earliest = isTrusted ? Earliest : new[] { Earliest, hasCome }.Max();
        Jump = TimeSpan.Zero;
        if (given.IsTrusted)
        {
            var difference = isTrusted ? given.Now - Earliest!.Value : TimeSpan.Zero;
            Jump = difference.Duration() >= SmallestJump ? difference : TimeSpan.Zero;
            (Earliest, isTrusted) = (given.Now, true);
            return given;
        }

        // A time that was once trusted is carried forward on the monotonic clock, whatever happens to the wall clock.
        return isTrusted || Earliest > given.Now ? new Moment(Earliest!.Value, given.Uptime, isTrusted) : given;
    }
}
