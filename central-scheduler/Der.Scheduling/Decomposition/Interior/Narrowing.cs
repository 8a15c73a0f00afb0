using Der.Scheduling.Decomposition.Responses;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Interior;

/// <summary>
/// Holds a batch's stores to their either-or choices, by changing the bounds of their boxes in the middle of a solve.
/// </summary>
internal sealed class Narrowing(Zone zone, Choices choices, double target)
{
    private const double NegligibleKwh = 1e-9;

    private readonly Stage[] before = new Stage[zone.Intervals];
    private readonly Stage[] after = new Stage[zone.Intervals];

    public void Apply(StoreBatch batch)
    {
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            var device = batch.Devices[Math.Min(lane, batch.Devices.Length - 1)];
            var store = (Store)zone.Devices[device];
            store.Describe(before);
            before.CopyTo(after, 0);
            ForcedStart.Fix(store, before);
            choices.Narrow(device, after);
            ForcedStart.Fix(store, after);
            for (var t = 0; t < batch.Links.Length; t++)
            {
                if (after[t].MinKw != before[t].MinKw || after[t].MaxKw != before[t].MaxKw)
                {
                    NarrowPower(batch, lane, t);
                }

                if (after[t].MinNeededKwh < before[t].MinNeededKwh)
                {
                    LowerState(batch, lane, t, before[t].MinNeededKwh - after[t].MinNeededKwh);
                }
            }
        }
    }

    private static void LowerState(StoreBatch batch, int lane, int t, double kwh)
    {
        ref var box = ref batch.Boxes[batch.Links[t].FirstState];
        Lanes.At(ref box.LowDual, lane) *= box.Low[lane] / (box.Low[lane] + kwh);
        Lanes.At(ref box.Low, lane) += kwh;
        Lanes.At(ref batch.Links[t].Inflow, lane) += kwh;
        if (t + 1 < batch.Links.Length)
        {
            Lanes.At(ref batch.Links[t + 1].Inflow, lane) -= kwh;
        }
    }

    /// <summary>The power boxes lie end to end, and each loses what lies outside the new range.</summary>
    private void NarrowPower(StoreBatch batch, int lane, int t)
    {
        ref var link = ref batch.Links[t];
        var hours = zone.Hours[t];
        var fromKwh = link.BaseKw[lane] * hours;
        for (var b = t > 0 ? batch.Links[t - 1].End : 0; b < link.FirstSpill; b++)
        {
            ref var box = ref batch.Boxes[b];
            var width = box.Low[lane] + box.High[lane];
            var below = Math.Clamp((after[t].MinKw * hours) - fromKwh, 0, width);
            var above = Math.Clamp(fromKwh + width - (after[t].MaxKw * hours), 0, width);
            fromKwh += width;
            if (below + above > NegligibleKwh)
            {
                box.Narrow(lane, width - below - above, target);
                Lanes.At(ref link.Inflow, lane) -= batch.Efficiency(link, b)[lane] * below;
            }
        }

        Lanes.At(ref link.BaseKw, lane) = after[t].MinKw;
    }
}
