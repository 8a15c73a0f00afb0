using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Der.Scheduling.Decomposition.Network;
using Der.Scheduling.Decomposition.Responses;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Finishing;

/// <summary>What the watched limits charge for a change of one site's load, while all other load stays as it is.</summary>
internal sealed class SiteTariff(Zone zone, Watchlist watchlist)
{
    private readonly List<Exposure> near = [];
    private readonly Charge[] farCharges = new Charge[zone.Intervals];
    private readonly Charge[] charges = new Charge[zone.Intervals];
    private readonly double[] changeKw = new double[zone.Intervals];

    /// <summary>Limits that the site cannot cross have one price, so they are summed once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Open(ReadOnlySpan<Exposure> exposures, double swingKw)
    {
        var watches = watchlist.All;
        near.Clear();
        Array.Clear(changeKw);
        Array.Fill(farCharges, new Charge { Up = Side.Open, Down = Side.Open });
        foreach (var exposure in exposures)
        {
            ref readonly var watch = ref watches[exposure.Watch];
            if (Math.Abs(watch.Slack) < Math.Abs(exposure.PerKw) * swingKw)
            {
                near.Add(exposure);
            }
            else
            {
                farCharges[watch.Interval].AddSlope(watch, watch.Slack, exposure.PerKw);
            }
        }

        Refresh();
    }

    /// <summary>Books the site's change of load on the limits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Close(ReadOnlySpan<Exposure> exposures)
    {
        var watches = watchlist.All;
        foreach (var (watch, perKw) in exposures)
        {
            watches[watch].Slack -= perKw * changeKw[watches[watch].Interval];
        }
    }

    public void Book(ReadOnlySpan<double> fromKw, ReadOnlySpan<double> toKw)
    {
        changeKw.AsSpan().AddScaled(1, toKw);
        changeKw.AsSpan().AddScaled(-1, fromKw);
        Refresh();
    }

    /// <summary>What the auction adds to the price of a kW in an interval.</summary>
    public double Surcharge(int interval) => charges[interval].Surcharge;

    /// <summary>Whether the surcharge, either way, passes this in any interval.</summary>
    public bool PushesHarderThan(double perKwh)
    {
        for (var t = 0; t < charges.Length; t++)
        {
            if (Math.Abs(charges[t].Surcharge) > perKwh * zone.Hours[t])
            {
                return true;
            }
        }

        return false;
    }

    /// <param name="frictionPerKwh">
    /// A charge for any change, without which devices that are indifferent would all move at once.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteTo(Tariff tariff, ReadOnlySpan<double> powerKw, double swingKw, double frictionPerKwh, double priceShare)
    {
        tariff.Reset();
        for (var t = 0; t < charges.Length; t++)
        {
            ref readonly var charge = ref charges[t];
            var friction = (frictionPerKwh * zone.Hours[t]) + (priceShare * charge.Stake);
            var slope = charge.Slope - friction;
            slope -= AddKink(tariff, t, powerKw[t], -charge.Down.NextKw, charge.Down.NextRise, swingKw);
            slope -= AddKink(tariff, t, powerKw[t], -charge.Down.NearestKw, charge.Down.NearestRise, swingKw);
            AddKink(tariff, t, powerKw[t], 0, 2 * friction, swingKw);
            AddKink(tariff, t, powerKw[t], charge.Up.NearestKw, charge.Up.NearestRise, swingKw);
            AddKink(tariff, t, powerKw[t], charge.Up.NextKw, charge.Up.NextRise, swingKw);
            tariff.Slopes[t] = slope;
        }
    }

    /// <summary>Returns the rise, or zero if the device cannot get that far.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double AddKink(Tariff tariff, int interval, double nowKw, double offsetKw, double rise, double swingKw)
    {
        if (Math.Abs(offsetKw) > swingKw || rise <= 0)
        {
            return 0;
        }

        tariff.Add(interval, new Kink(nowKw + offsetKw, rise));
        return rise;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Refresh()
    {
        var watches = watchlist.All;
        farCharges.CopyTo(charges, 0);
        foreach (var (index, perKw) in CollectionsMarshal.AsSpan(near))
        {
            ref readonly var watch = ref watches[index];
            ref var charge = ref charges[watch.Interval];
            var slack = watch.Slack - (perKw * changeKw[watch.Interval]);

            // A limit that is passed within its tolerance is just met: nothing is gained by leaving it.
            slack = slack < 0 && slack >= -watch.Tolerance ? 0 : slack;
            charge.AddSlope(watch, slack, perKw);
            ref var side = ref (slack >= 0) == (perKw > 0) ? ref charge.Up : ref charge.Down;
            side.Add(Math.Abs(slack / perKw), Math.Abs(perKw) * (watch.BeyondPrice - watch.InsidePrice));
        }
    }

    private struct Charge
    {
        /// <summary>The price of a kW at the present load.</summary>
        public double Slope;
        public double Surcharge;

        /// <summary>The sum of the multipliers that bear on a kW, whichever way.</summary>
        public double Stake;
        public Side Up;
        public Side Down;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddSlope(in Watch watch, double slack, double perKw)
        {
            Slope += perKw * (slack < -watch.Tolerance ? watch.BeyondPrice : watch.InsidePrice);
            Stake += Math.Abs(perKw) * watch.Price;
            Surcharge += perKw * watch.SurchargeAt(slack);
        }
    }

    /// <summary>
    /// The limits that a change in one direction crosses. All but the nearest are charged where the second is, which overstates
    /// the cost of a move. So a move that pays under this tariff really does.
    /// </summary>
    private struct Side
    {
        public double NearestKw;
        public double NearestRise;
        public double NextKw;
        public double NextRise;

        public static Side Open => new() { NearestKw = double.PositiveInfinity, NextKw = double.PositiveInfinity };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double kw, double rise)
        {
            if (kw < NearestKw)
            {
                (kw, rise, NearestKw, NearestRise) = (NearestKw, NearestRise, kw, rise);
            }

            NextKw = double.MinNative(NextKw, kw);
            NextRise += rise;
        }
    }
}
