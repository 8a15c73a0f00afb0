using Der.Simulator.Devices;

namespace Der.Simulator.Judging;

/// <summary>What one car, heater or appliance got from the time that the tally was made.</summary>
internal sealed class LoadTally(SimulatedDevice device)
{
    private readonly int earlierMisses = device.MissedDeadlines;
    private readonly double earlierShortfallKwh = device.ShortfallKwh;

    public DeviceKind Kind => device.Kind;

    public SwitchLog Switches { get; } = new(device.Kw > 0);

    public double DeliveredKwh { get; private set; }

    public int MissedDeadlines => device.MissedDeadlines - earlierMisses;

    public double ShortfallKwh => device.ShortfallKwh - earlierShortfallKwh;

    public void RecordMinute()
    {
        DeliveredKwh += device.Kw / 60;
        Switches.Record(device.Kw > 0);
    }
}
