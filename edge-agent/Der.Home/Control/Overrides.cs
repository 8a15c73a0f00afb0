namespace Der.Home.Control;

public enum OverrideMode
{
    /// <summary>Run flat out now, whatever the plan says and whatever it costs.</summary>
    Run = 1,

    /// <summary>Stay off, whatever the deadline and the comfort.</summary>
    Pause = 2,
}

/// <summary>The household's choice for one device. It never outranks the fuse or a limit of the DSO's.</summary>
public sealed record DeviceOverride(OverrideMode Mode, DateTimeOffset Until)
{
    public static TimeSpan Longest { get; } = TimeSpan.FromHours(24);
}

/// <summary>Keeps the household's overrides until they run out.</summary>
internal sealed class Overrides(IEnumerable<LoadController> loads, IReadOnlyDictionary<string, DeviceOverride> remembered)
{
    private readonly Dictionary<string, LoadController> loadsById = loads.ToDictionary(load => load.Id);
    private readonly Dictionary<string, (OverrideMode Mode, TimeSpan Duration)> requested = [];
    private readonly Dictionary<string, DeviceOverride> current = remembered.ToDictionary();
    private DateTimeOffset? lastNow;

    public IReadOnlyDictionary<string, DeviceOverride> Current => current.ToDictionary();

    public bool Request(string deviceId, OverrideMode? mode, TimeSpan duration)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(duration, DeviceOverride.Longest);
        if (!loadsById.ContainsKey(deviceId))
        {
            return false;
        }

        requested[deviceId] = mode is { } chosen ? (chosen, duration) : default;
        return true;
    }

    public void Step(HomeSnapshot home)
    {
        // An override lasts for a length of time, so its end moves with a clock that is set.
        var now = home.Moment.Now;
        var shift = now - home.Elapsed - lastNow is { TotalSeconds: > 5 or < -5 } jump ? jump : TimeSpan.Zero;
        lastNow = now;
        foreach (var (id, known) in current.ToArray())
        {
            current[id] = known with { Until = known.Until + shift };
        }

        foreach (var (id, request) in requested)
        {
            current[id] = new DeviceOverride(request.Mode, now + request.Duration);
        }

        requested.Clear();
        foreach (var (id, known) in current)
        {
            if (known.Until <= now || known.Until > now + DeviceOverride.Longest || !loadsById.ContainsKey(id))
            {
                current.Remove(id);
            }
        }

        foreach (var (id, load) in loadsById)
        {
            load.Override = current.GetValueOrDefault(id)?.Mode;
        }
    }

    public DeviceOverride? Of(string deviceId) => current.GetValueOrDefault(deviceId);
}
