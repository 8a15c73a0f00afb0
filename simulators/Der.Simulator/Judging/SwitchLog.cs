namespace Der.Simulator.Judging;

/// <summary>
/// Counts one device's starts and stops, minute by minute. Spells that the run's start or end cut short are left out.
/// </summary>
internal sealed class SwitchLog(bool startsOn)
{
    private const int MinutesPerHour = 60;

    private readonly Queue<int> lastHour = [];
    private bool wasOn = startsOn;
    private int minute;
    private int? lastSwitching;

    public int Switchings { get; private set; }

    public int MostInAnHour { get; private set; }

    public int? ShortestOnMinutes { get; private set; }

    public int? ShortestOffMinutes { get; private set; }

    public void Record(bool isOn)
    {
        minute++;
        if (isOn == wasOn)
        {
            return;
        }

        if (minute - lastSwitching is { } spell)
        {
            ShortestOnMinutes = wasOn ? Math.Min(ShortestOnMinutes ?? spell, spell) : ShortestOnMinutes;
            ShortestOffMinutes = isOn ? Math.Min(ShortestOffMinutes ?? spell, spell) : ShortestOffMinutes;
        }

        (wasOn, lastSwitching) = (isOn, minute);
        Switchings++;
        lastHour.Enqueue(minute);
        while (lastHour.Peek() <= minute - MinutesPerHour)
        {
            lastHour.Dequeue();
        }

        MostInAnHour = Math.Max(MostInAnHour, lastHour.Count);
    }
}
