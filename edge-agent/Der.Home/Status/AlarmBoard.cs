using Der.Protocol;

namespace Der.Home.Status;

/// <summary>Keeps what is wrong now, and since when.</summary>
internal sealed class AlarmBoard
{
    private readonly Dictionary<(string Kind, string? Device), (TimeSpan Uptime, bool IsNoted)> conditions = [];
    private readonly List<Alarm> alarms = [];
    private Moment moment;

    /// <summary>The same list for as long as nothing changes.</summary>
    public IReadOnlyList<Alarm> Current { get; private set; } = [];

    public void Begin(Moment now) => moment = now;

    /// <param name="patience">How long it must last to be an alarm.</param>
    public void Note(bool isWrong, string kind, string? device = null, TimeSpan patience = default)
    {
        if (!isWrong)
        {
            return;
        }

        var since = conditions.TryGetValue((kind, device), out var known) ? known.Uptime : moment.Uptime;
        conditions[(kind, device)] = (since, true);
        if (!known.IsNoted && moment.Uptime - since >= patience)
        {
            var raised = Current.FirstOrDefault(alarm => alarm.Kind == kind && alarm.Device == device);
            alarms.Add(raised ?? new Alarm { Kind = kind, Device = device, Since = moment.Now - (moment.Uptime - since) });
        }
    }

    /// <summary>Ends the alarms that were not noted in this step.</summary>
    public void End()
    {
        foreach (var (key, condition) in conditions.ToArray())
        {
            conditions[key] = (condition.Uptime, false);
            if (!condition.IsNoted)
            {
                conditions.Remove(key);
            }
        }

        Current = alarms.SequenceEqual(Current) ? Current : [.. alarms];
        alarms.Clear();
    }
}
