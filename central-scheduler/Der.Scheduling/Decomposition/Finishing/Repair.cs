using System.Runtime.CompilerServices;
using Der.Scheduling.Decomposition.Network;
using Der.Scheduling.Decomposition.Responses;
using Der.Scheduling.Model;

namespace Der.Scheduling.Decomposition.Finishing;

/// <summary>
/// Local search in which one device at a time gives its best answer to the room that the others leave. A limit that is passed
/// costs a little more than its multiplier at first, and more in each round, so the devices that lose least give way first.
/// </summary>
internal sealed class Repair
{
    private const int MostRounds = 40;
    private const double NearKw = 3;
    private const double Growth = 3;

    private readonly Zone zone;
    private readonly Func<bool> mustStop;
    private readonly Responder responder;
    private readonly Watchlist watchlist;
    private readonly List<Exposure> near = [];
    private readonly double[] farSlopes;
    private readonly double[] siteChangeKw;
    private readonly double[][] powersKw;
    private double[] readings;

    /// <param name="powersKw">Powers that the devices can follow. They are changed in place.</param>
    public Repair(Zone zone, double[][] powersKw, PricedLimit[] prices, Func<bool> mustStop)
    {
        this.zone = zone;
        this.powersKw = powersKw;
        this.mustStop = mustStop;
        responder = new Responder(zone);
        watchlist = new Watchlist(zone);
        farSlopes = new double[zone.Intervals];
        siteChangeKw = new double[zone.Intervals];
        Array.ForEach(prices, priced => watchlist.Add(priced.Limit, priced.Price));
        readings = zone.Problem.Gauges.Read(zone.Devices, powersKw);
        watchlist.Update(readings, NearKw);
    }

    /// <summary>Lets some devices answer to the multipliers, which draws them to where the optimum would have them.</summary>
    public void Attract(Func<int, bool> chosen)
    {
        RaisePrices(0);
        Sweep(chosen, _ => true);
    }

    /// <summary>Takes the plan back inside the limits, as far as single devices can.</summary>
    public void Relieve()
    {
        for (var round = 0; round < MostRounds && !mustStop(); round++)
        {
            var (breached, raised) = RaisePrices(round);
            if (breached == 0)
            {
                return;
            }

            var relief = SitesBearingOnBreaches();
            var moves = Sweep(_ => true, site => relief[site], onlyInBreach: true);
            if (moves == 0 && raised == 0)
            {
                return;
            }
        }
    }

    /// <summary>Lets devices use whatever room is left. Returns how many moved.</summary>
    public int Polish(Func<int, bool> chosen)
    {
        foreach (ref var watch in watchlist.All)
        {
            (watch.InsidePrice, watch.BeyondPrice) = (0, zone.BreachPrice(watch.Limit));
        }

        return Sweep(chosen, _ => true);
    }

    private (int Breached, int Raised) RaisePrices(int round)
    {
        int breached = 0, raised = 0;
        var growth = round < 12 ? Growth : Growth * Growth;
        foreach (ref var watch in watchlist.All)
        {
            var isNew = watch.BeyondPrice == 0;
            if (!isNew && !watch.IsBreached)
            {
                continue;
            }

            var most = zone.BreachPrice(watch.Limit);
            var spread = isNew
                ? (0.02 * watch.Price) + (0.1 * Math.Pow(Growth, round) * zone.UnitPrice(watch.Limit))
                : growth * (watch.BeyondPrice - watch.Price);
            breached += watch.IsBreached ? 1 : 0;
            raised += watch.IsBreached && watch.BeyondPrice < 0.99 * most ? 1 : 0;
            watch.BeyondPrice = Math.Min(most, watch.Price + spread);
            watch.InsidePrice = Math.Max(0, watch.Price - spread);
        }

        return (breached, raised);
    }

    private bool[] SitesBearingOnBreaches()
    {
        var breaches = new List<PricedLimit>();
        foreach (ref readonly var watch in watchlist.All)
        {
            if (watch.IsBreached)
            {
                breaches.Add(new PricedLimit(watch.Limit, 1 / zone.UnitOf(watch.Limit)));
            }
        }

        var bearing = zone.Sites.PricesPerKw(breaches);
        return [.. Enumerable.Range(0, zone.Sites.Count).Select(site => bearing.Row(site, zone.Intervals).ContainsAnyExcept(0.0))];
    }

    private int Sweep(Func<int, bool> chosen, Func<int, bool> siteChosen, bool onlyInBreach = false)
    {
        var moves = 0;
        for (var s = 0; s < zone.Sites.Count && !mustStop(); s++)
        {
            var site = zone.Sites.All[s];
            if (siteChosen(s) && site.Devices.Any(chosen))
            {
                moves += Visit(site, chosen, onlyInBreach);
            }
        }

        if (moves > 0)
        {
            readings = zone.Problem.Gauges.Read(zone.Devices, powersKw);
            watchlist.Update(readings, NearKw);
        }

        return moves;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Visit(Site site, Func<int, bool> chosen, bool onlyInBreach)
    {
        var exposures = watchlist.ExposuresOf(site.Connection);
        var watches = watchlist.All;
        var swingKw = site.Devices.Sum(device => zone.SwingKw[device]);
        var farBreach = SortByDistance(exposures, swingKw);
        Array.Clear(siteChangeKw);
        var moves = 0;
        foreach (var device in site.Devices)
        {
            if (chosen(device) && (!onlyInBreach || farBreach || IsNearBreach()))
            {
                moves += Improve(device) ? 1 : 0;
            }
        }

        foreach (var (watch, perKw) in moves > 0 ? exposures : [])
        {
            watches[watch].Slack -= perKw * siteChangeKw[watches[watch].Interval];
        }

        return moves;
    }

    /// <summary>Limits that the site cannot cross have one price, so they are summed once. Returns whether any is breached.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool SortByDistance(ReadOnlySpan<Exposure> exposures, double swingKw)
    {
        var watches = watchlist.All;
        var breached = false;
        near.Clear();
        Array.Clear(farSlopes);
        foreach (var exposure in exposures)
        {
            ref readonly var watch = ref watches[exposure.Watch];
            if (Math.Abs(watch.Slack) < Math.Abs(exposure.PerKw) * swingKw)
            {
                near.Add(exposure);
                continue;
            }

            farSlopes[watch.Interval] += exposure.PerKw * (watch.Slack < 0 ? watch.BeyondPrice : watch.InsidePrice);
            breached |= watch.IsBreached;
        }

        return breached;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsNearBreach()
    {
        var watches = watchlist.All;
        foreach (var (index, perKw) in near)
        {
            if (watches[index].Slack - (perKw * siteChangeKw[watches[index].Interval]) < -watches[index].Tolerance)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Improve(int device)
    {
        var powerKw = powersKw[device];
        responder.Choose(device);
        SetTariff(powerKw, zone.SwingKw[device]);
        responder.TouchFairnessAt(powerKw);
        responder.Best(responder.Trial);
        var cost = responder.Cost(powerKw);
        if (responder.Cost(responder.Trial) > cost - 1e-6 - (1e-13 * Math.Abs(cost)))
        {
            return false;
        }

        siteChangeKw.AsSpan().AddScaled(1, responder.Trial);
        siteChangeKw.AsSpan().AddScaled(-1, powerKw);
        responder.Trial.CopyTo(powerKw, 0);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetTariff(double[] powerKw, double swingKw)
    {
        var tariff = responder.Tariff;
        var watches = watchlist.All;
        tariff.Reset(farSlopes);
        foreach (var (index, perKw) in near)
        {
            ref readonly var watch = ref watches[index];
            var t = watch.Interval;
            var roomKw = (watch.Slack / perKw) - siteChangeKw[t];
            var (below, above) = perKw > 0 ? (watch.InsidePrice, watch.BeyondPrice) : (watch.BeyondPrice, watch.InsidePrice);
            tariff.Slopes[t] += perKw * (roomKw < -swingKw ? above : below);
            if (Math.Abs(roomKw) <= swingKw)
            {
                tariff.Add(t, new Kink(powerKw[t] + roomKw, perKw * (above - below)));
            }
        }
    }
}
