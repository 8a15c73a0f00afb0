namespace Der.Home.Devices;

/// <summary>Reads a driver, and lets the last reading stand for a while when a read fails. Failed is not zero.</summary>
internal sealed class SteadyReader<T>(string id, Func<T> read)
    where T : struct
{
    private static readonly TimeSpan StaleAfter = TimeSpan.FromSeconds(30);

    private T last;
    private TimeSpan readAt;

    public T Read(TimeSpan uptime, List<DriverFault> faults)
    {
        try
        {
            (last, readAt) = (read(), uptime);
        }
        catch (Exception cause)
        {
            // A driver can fail in any way, and the other devices must still be controlled.
            faults.Add(new DriverFault(id, cause));
        }

        return uptime - readAt <= StaleAfter ? last : default;
    }
}
