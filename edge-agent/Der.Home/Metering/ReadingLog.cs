using Der.Protocol;

namespace Der.Home.Metering;

/// <summary>Adds power up into five-minute readings, and keeps the last day of those not yet delivered.</summary>
internal sealed class ReadingLog
{
    // A period that was measured for less than this is left out: a gap is honest, and a guess is not.
    private const double LeastCoverage = 0.9;

    private readonly List<Reading> undelivered = [];
    private Reading? open;
    private TimeSpan covered;

    public IReadOnlyList<Reading> Undelivered => undelivered;

    /// <summary>Books the time that ends now. Its length is monotonic, so a jump of the wall clock books no energy.</summary>
    /// <param name="pvKw">Null if there is no PV, or it is curtailed.</param>
    public void Add(DateTimeOffset now, TimeSpan elapsed, double gridKw, double uncontrolledKw, double? pvKw)
    {
        var period = Reading.PeriodOf(now - (elapsed / 2));
        if (open?.Start != period)
        {
            Close();
        }

        if (elapsed > Reading.Period)
        {
            return;
        }

        var hours = elapsed.TotalHours;
        open ??= new Reading { Start = period, ImportKwh = 0, ExportKwh = 0, UncontrolledKwh = 0, PvKwh = 0 };
        open = open with
        {
            ImportKwh = open.ImportKwh + (Math.Max(0, gridKw) * hours),
            ExportKwh = open.ExportKwh + (Math.Max(0, -gridKw) * hours),
            UncontrolledKwh = open.UncontrolledKwh + (uncontrolledKw * hours),
            PvKwh = open.PvKwh + (pvKw * hours),
        };
        covered += elapsed;
        if (now >= period + Reading.Period)
        {
            Close();
        }
    }

    public void Forget(IReadOnlyList<Reading> delivered) => undelivered.RemoveAll(delivered.Contains);

    private void Close()
    {
        if (open is not null && covered >= Reading.Period * LeastCoverage && open.ImportKwh + open.ExportKwh < Bounds.MaxKwh)
        {
            undelivered.Add(open with
            {
                ImportKwh = Math.Round(open.ImportKwh, 5),
                ExportKwh = Math.Round(open.ExportKwh, 5),
                UncontrolledKwh = Math.Round(Math.Clamp(open.UncontrolledKwh, -Bounds.MaxKwh, Bounds.MaxKwh), 5),
                PvKwh = open.PvKwh is { } pvKwh ? Math.Round(Math.Min(pvKwh, Bounds.MaxKwh), 5) : null,
            });
            undelivered.RemoveRange(0, Math.Max(0, undelivered.Count - Bounds.MaxReadings));
        }

        (open, covered) = (null, TimeSpan.Zero);
    }
}
