using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Elimination;

/// <summary>One limit in a <see cref="LimitSystem"/>.</summary>
/// <param name="Slot">Its interval, counted among those that have a row.</param>
/// <param name="Noise">Its entry in the diagonal matrix D: small if the limit is firm.</param>
internal readonly record struct SystemRow(int Gauge, int Slot, double Noise);

/// <summary>
/// The matrix <c>A M Aᵀ + D</c>, which says how the limits' readings answer to their prices. M has a block for each site: how
/// its load in each interval answers to its price in each other. A maps loads to readings.
/// </summary>
internal sealed class LimitSystem
{
    private double[] responses = [];
    private int[] slotsBefore = [];

    /// <summary>In order of gauge.</summary>
    public List<SystemRow> Rows { get; } = [];

    /// <summary>The interval of each slot, in order.</summary>
    public int[] SlotIntervals { get; private set; } = [];

    public int Slots => SlotIntervals.Length;

    /// <summary>The first slot at or after an interval.</summary>
    public int SlotFrom(int interval) => slotsBefore[interval];

    public void Reset(bool[] intervalHasRow, int sites)
    {
        Rows.Clear();
        SlotIntervals = [.. Enumerable.Range(0, intervalHasRow.Length).Where(t => intervalHasRow[t])];
        slotsBefore = new int[intervalHasRow.Length + 1];
        for (var t = 0; t < intervalHasRow.Length; t++)
        {
            slotsBefore[t + 1] = slotsBefore[t] + (intervalHasRow[t] ? 1 : 0);
        }

        if (responses.Length < sites * Model.Rows.Triangle(Slots))
        {
            responses = GC.AllocateUninitializedArray<double>(sites * Model.Rows.Triangle(Slots + 4));
        }
    }

    /// <summary>The lower triangle of a site's block of M, by slot, row after row.</summary>
    public Span<double> Response(int site) => responses.Row(site, Model.Rows.Triangle(Slots));
}
