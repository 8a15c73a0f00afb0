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
    private const int MostRounds = 30;

    /// <summary>After these rounds, or once time is up, prices grow fast: keeping the limits matters more than who gives way.</summary>
    private const int PatientRounds = 8;
    private const double PatientGrowth = 3;
    private const double HastyGrowth = 30;

    /// <summary>The first markup on a breach is this share of the limit's multiplier, on top of the step that is asked for.</summary>
    private const double FirstMarkup = 0.02;
    private const double FrictionPerStep = 0.2;
    private const double PolishFrictionPerKwh = 0.01;

    private readonly Zone zone;
    private readonly Func<bool> isLate;
    private readonly Responder responder;
    private readonly Watchlist watchlist;
    private readonly Exposures exposures;
    private readonly SiteTariff tariff;
    private readonly double[][] powersKw;
    private readonly double[] siteLoadsKw;
    private readonly double[] readings;

    /// <param name="powersKw">Powers that the devices can follow. They are changed in place.</param>
    public Repair(Zone zone, double[][] powersKw, PricedLimit[] prices, Func<bool> isLate)
    {
        this.zone = zone;
        this.powersKw = powersKw;
        this.isLate = isLate;
        responder = new Responder(zone, zone.Weights);
        watchlist = new Watchlist(zone, prices);
        exposures = new Exposures(zone, watchlist);
        tariff = new SiteTariff(zone, watchlist);
        siteLoadsKw = zone.Sites.Loads(powersKw);
        readings = new double[zone.Limits.Lower.Length];
        Read(everyBreach: false);
    }

    /// <summary>Takes the plan back inside the limits, as far as single devices can.</summary>
    /// <param name="stepPerKwh">The first markup on a breach. A larger one takes fewer rounds, and loses more.</param>
    public void Relieve(double stepPerKwh)
    {
        foreach (ref var watch in watchlist.All)
        {
            watch.BeyondPrice = 0;
        }

        var markup = stepPerKwh;
        for (var round = 0; round < MostRounds; round++)
        {
            var growth = round < PatientRounds && !isLate() ? PatientGrowth : HastyGrowth;
            var (breached, raised) = RaisePrices(markup, growth);
            if (breached == 0)
            {
                return;
            }

            markup *= growth;
            var moves = Sweep(site => true, onlyInBreach: true, FrictionPerStep * stepPerKwh);
            var known = watchlist.All.Length;
            Read(everyBreach: growth == HastyGrowth);
            if (moves == 0 && raised == 0 && watchlist.All.Length == known)
            {
                return;
            }
        }
    }

    /// <summary>Lets the devices of some sites use whatever room is left.</summary>
    public void Polish(Func<int, bool> isSiteChosen)
    {
        foreach (ref var watch in watchlist.All)
        {
            (watch.InsidePrice, watch.BeyondPrice) = (0, zone.BreachPrice(watch.Limit));
        }

        Sweep(site => isSiteChosen(site) && !isLate(), onlyInBreach: false, PolishFrictionPerKwh);
        Read(everyBreach: false);
    }

    private void Read(bool everyBreach)
    {
        zone.Sites.Spread(siteLoadsKw, readings);
        readings.AsSpan().AddScaled(1, zone.Problem.Gauges.Idle);
        watchlist.Update(readings, everyBreach);
    }

    private (int Breached, int Raised) RaisePrices(double markupPerKwh, double growth)
    {
        int breached = 0, raised = 0;
        foreach (ref var watch in watchlist.All)
        {
            var isNew = watch.BeyondPrice == 0;
            if (!isNew && !watch.IsBreached)
            {
                continue;
            }

            var most = zone.BreachPrice(watch.Limit);
            var markup = isNew
                ? (FirstMarkup * watch.Price) + (markupPerKwh * zone.UnitPrice(watch.Limit))
                : growth * (watch.BeyondPrice - watch.Price);
            breached += watch.IsBreached ? 1 : 0;
            raised += watch.IsBreached && watch.BeyondPrice < 0.99 * most ? 1 : 0;
            watch.BeyondPrice = Math.Min(most, watch.Price + markup);
            watch.InsidePrice = Math.Clamp(watch.Price - markup, 0, most);
        }

        return (breached, raised);
    }

    private int Sweep(Func<int, bool> isSiteChosen, bool onlyInBreach, double frictionPerKwh)
    {
        var surcharges = onlyInBreach ? Surcharges() : null;
        var moves = 0;
        for (var site = 0; site < zone.Sites.Count; site++)
        {
            if (isSiteChosen(site) && (surcharges is null || surcharges.Row(site, zone.Intervals).ContainsAnyExcept(0.0)))
            {
                moves += Visit(site, onlyInBreach, frictionPerKwh);
            }
        }

        return moves;
    }

    /// <summary>By site and interval. It uses the readings as scratch space.</summary>
    private double[] Surcharges()
    {
        Array.Clear(readings);
        foreach (ref readonly var watch in watchlist.All)
        {
            readings[watch.Limit.Cell] += watch.IsBreached ? watch.Limit.Sign * (watch.BeyondPrice - watch.InsidePrice) : 0;
        }

        var surcharges = new double[siteLoadsKw.Length];
        zone.Sites.Gather(readings, surcharges);
        return surcharges;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Visit(int index, bool onlyInBreach, double frictionPerKwh)
    {
        var site = zone.Sites.All[index];
        var own = exposures.Of(site.Connection);
        tariff.Open(own, site.Devices.Sum(device => zone.SwingKw[device]));
        var moves = 0;
        foreach (var device in site.Devices)
        {
            if (zone.SwingKw[device] > 0 && (!onlyInBreach || CanRelieve(device, frictionPerKwh)) && Improve(device, frictionPerKwh))
            {
                var loadKw = siteLoadsKw.Row(index, zone.Intervals);
                loadKw.AddScaled(1, responder.Trial);
                loadKw.AddScaled(-1, powersKw[device]);
                tariff.Book(powersKw[device], responder.Trial);
                responder.Trial.CopyTo(powersKw[device], 0);
                moves++;
            }
        }

        if (moves > 0)
        {
            tariff.Close(own);
        }

        return moves;
    }

    /// <summary>Whether a breach pushes the device in a direction in which it may be able to move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool CanRelieve(int device, double frictionPerKwh)
    {
        var (powerKw, hours) = (powersKw[device], zone.Hours);
        var canGive = zone.Devices[device].Device is Scenarios.Battery;
        for (var t = 0; t < powerKw.Length; t++)
        {
            var push = tariff.Surcharge(t);
            if (Math.Abs(push) > frictionPerKwh * hours[t] && (push < 0 || canGive || powerKw[t] > 0))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Leaves better powers in the responder's trial, if there are any.</summary>
    private bool Improve(int device, double frictionPerKwh)
    {
        var powerKw = powersKw[device];
        responder.Choose(device);
        tariff.WriteTo(responder.Tariff, powerKw, zone.SwingKw[device], frictionPerKwh);
        responder.TouchFairnessAt(powerKw);
        responder.Best(responder.Trial);
        if (Rows.Distance(responder.Trial, powerKw) < 1e-7)
        {
            return false;
        }

        var cost = responder.Cost(powerKw);
        return responder.Cost(responder.Trial) < cost - 1e-6 - (1e-13 * Math.Abs(cost));
    }
}
