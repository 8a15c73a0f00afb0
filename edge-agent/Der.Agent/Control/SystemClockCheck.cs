using System.Globalization;
using System.Runtime.InteropServices;

namespace Der.Agent.Control;

/// <summary>Asks Linux whether its clock comes from the network or a real-time clock. Other systems have the latter.</summary>
internal sealed class SystemClockCheck
{
    private const string RealTimeClock = "/sys/class/rtc/rtc0/since_epoch";
    private const string SynchronisedMark = "/run/systemd/timesync/synchronized";

    // The fourth word of struct timex is maxerror, in microseconds. It stands at 16 s while the clock is not synchronised.
    private const int MaxErrorWord = 3;
    private const int UnsynchronisedError = 16_000_000;
    private const int TimexWords = 64;
    private const int AgreementSeconds = 5;

    // A real-time clock with no battery starts again from 1970 or 2000.
    private static readonly DateTimeOffset Implausible = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly Endorsement byRealTimeClock;

    public SystemClockCheck(TimeProvider time)
    {
        byRealTimeClock = new Endorsement(time);
        var now = time.GetUtcNow();
        if (now > Implausible && ReadRealTimeClock() - now.ToUnixTimeSeconds() is >= -AgreementSeconds and <= AgreementSeconds)
        {
            byRealTimeClock.Give();
        }
    }

    public bool IsSet() => !OperatingSystem.IsLinux() || byRealTimeClock.Holds || IsSynchronised();

    private static bool IsSynchronised()
    {
        // With its first word zero the call changes nothing. A service that is kept from the clock cannot even ask.
        var timex = new nint[TimexWords];
        return AdjustTime(timex) >= 0 ? timex[MaxErrorWord] < UnsynchronisedError : File.Exists(SynchronisedMark);
    }

    private static long? ReadRealTimeClock()
    {
        try
        {
            return long.TryParse(File.ReadAllText(RealTimeClock), CultureInfo.InvariantCulture, out var seconds) ? seconds : null;
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    [DllImport("libc", EntryPoint = "adjtimex")]
    private static extern int AdjustTime([In, Out] nint[] timex);
}
