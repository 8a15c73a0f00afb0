using Der.Home.Control;
using Der.Protocol;

namespace Der.Home.Status;

/// <summary>Adds up what loads have gone without. It goes by measured power, so an ignored command counts for nothing.</summary>
internal sealed class CurtailmentLog(IReadOnlyList<DeviceController> devices)
{
    private readonly LoadController[] loads = [.. devices.OfType<LoadController>()];
    private readonly Dictionary<(string Device, CurtailmentCause Cause), double> sinceReportKwh = [];

    /// <summary>Call it with fresh readings, before deciding: they show the effect of the last decisions.</summary>
    public void Step(TimeSpan elapsed)
    {
        foreach (var load in loads)
        {
            if (Withheld(load) is var (cause, kw))
            {
                sinceReportKwh[(load.Id, cause)] = sinceReportKwh.GetValueOrDefault((load.Id, cause)) + (kw * elapsed.TotalHours);
            }
        }
    }

    /// <summary>Gives what has given way since the last call.</summary>
    public IReadOnlyList<Curtailment> Take()
    {
        Curtailment[] taken =
        [
            .. sinceReportKwh.Take(Bounds.MaxAlarms).Select(entry => new Curtailment
            {
                Device = entry.Key.Device,
                Cause = entry.Key.Cause,
                PowerKw = Math.Round(PresentKw(entry.Key.Device, entry.Key.Cause), 3),
                EnergyKwh = Math.Round(Math.Min(entry.Value, Bounds.MaxKwh), 4),
            }),
        ];
        sinceReportKwh.Clear();
        return taken;
    }

    private static (CurtailmentCause Cause, double Kw)? Withheld(LoadController load)
    {
        CurtailmentCause? cause = load.HeldBack?.Cause switch
        {
            Reason.Fuse => CurtailmentCause.Fuse,
            Reason.DsoLimit => CurtailmentCause.DsoLimit,
            Reason.Tariff => CurtailmentCause.Tariff,
            Reason.Envelope => CurtailmentCause.Envelope,
            _ => null,
        };
        var kw = load.HeldBack?.WantedKw - load.PowerKw;
        return cause is not null && kw > 0.01 ? (cause.Value, Math.Min(kw.Value, Bounds.MaxKw)) : null;
    }

    private double PresentKw(string device, CurtailmentCause cause) =>
        Withheld(loads.First(load => load.Id == device)) is { } now && now.Cause == cause ? now.Kw : 0;
}
