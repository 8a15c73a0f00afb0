using System.Runtime.CompilerServices;
using Der.Scheduling.Decomposition.Network;
using Der.Scheduling.Decomposition.Responses;
using Der.Scheduling.Model;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Decomposition.Finishing;

/// <summary>
/// Local search in which one device at a time gives its best answer to the room that the others leave, under prices that an
/// <see cref="Auction"/> changes from round to round.
/// </summary>
internal sealed class Repair
{
    /// <summary>If less than this share of the devices move, hardly any limit comes near.</summary>
    private const double FewMoves = 0.05;
    private const int PolishAttempts = 3;
    private const double PolishFrictionPerKwh = 0.01;

    /// <summary>A high price is known only roughly, so a move must gain this share of it.</summary>
    private const double DearFriction = 0.001;

    /// <summary>
    /// Panels, and batteries that serve their homes, lose much by moving. A push below this share of it is not tried.
    /// </summary>
    private const double LeastPushShare = 0.01;

    private readonly Zone zone;
    private readonly Budget budget;
    private readonly Responder responder;
    private readonly Watchlist watchlist;
    private readonly Exposures exposures;
    private readonly SiteTariff tariff;
    private readonly double[][] powersKw;
    private readonly double[] siteLoadsKw;
    private readonly double[] siteSurcharges;
    private readonly double[] cells;
    private readonly bool[] hasMoved;
    private List<(int Device, double[] PowerKw)>? undo;

    /// <param name="powersKw">Powers that the devices can follow. They are changed in place.</param>
    public Repair(Zone zone, double[][] powersKw, PricedLimit[] prices, Budget budget)
    {
        this.zone = zone;
        this.powersKw = powersKw;
        this.budget = budget;
        responder = new Responder(zone, zone.Weights);
        watchlist = new Watchlist(zone, prices);
        exposures = new Exposures(zone, watchlist);
        tariff = new SiteTariff(zone, watchlist);
        siteLoadsKw = zone.Sites.Loads(powersKw);
        siteSurcharges = new double[siteLoadsKw.Length];
        cells = new double[zone.Limits.Lower.Length];
        hasMoved = new bool[powersKw.Length];
        Read(everyBreach: false);
    }

    /// <summary>If not, the device still has the powers that it started with.</summary>
    public bool HasMoved(int device) => hasMoved[device];

    /// <summary>Takes the plan back inside the limits, as far as single devices can.</summary>
    public void Relieve(Auction auction)
    {
        while (auction.OpenRound(watchlist.All, budget.IsSpent()))
        {
            GatherSurcharges();
            var sweep = new Sweep(auction.FrictionPerKwh, OnlyPushed: true, auction.KeepsChoices && auction.IsPatient);
            var moves = Run(sweep, site => siteSurcharges.Row(site, zone.Intervals).ContainsAnyExcept(0.0));
            if (moves > 0)
            {
                Read(everyBreach: !auction.IsPatient, breachesOnly: auction.IsPatient && moves < FewMoves * powersKw.Length);
            }
            else if (auction.IsAtCeiling)
            {
                return;
            }
        }
    }

    /// <summary>
    /// Lets the devices of some sites use whatever room is left. If that passes a limit which was too far away to be watched, it
    /// starts again, because a slight breach among many tight limits can be hard to mend.
    /// </summary>
    public void Polish(Func<int, bool> isSiteChosen)
    {
        var sweep = new Sweep(PolishFrictionPerKwh, OnlyPushed: false, KeepsChoices: false);
        var wasSound = !watchlist.IsBreached;
        for (var attempt = 0; attempt < PolishAttempts; attempt++)
        {
            foreach (ref var watch in watchlist.All)
            {
                (watch.InsidePrice, watch.BeyondPrice) = (0, zone.FirmPrice(watch.Limit));
            }

            undo = wasSound ? [] : null;
            Run(sweep, site => isSiteChosen(site) && !budget.IsSpent());
            Read(everyBreach: wasSound);
            if (undo is null || !watchlist.IsBreached)
            {
                break;
            }

            undo.ForEach(move => SetPowers(move.Device, move.PowerKw));
            Read(everyBreach: false);
        }

        undo = null;
    }

    private void SetPowers(int device, double[] powerKw)
    {
        var loadKw = siteLoadsKw.Row(zone.Sites.Of[device], zone.Intervals);
        loadKw.AddScaled(1, powerKw);
        loadKw.AddScaled(-1, powersKw[device]);
        powerKw.CopyTo(powersKw[device], 0);
        hasMoved[device] = true;
    }

    private void Read(bool everyBreach, bool breachesOnly = false)
    {
        zone.Sites.Spread(siteLoadsKw, cells);
        cells.AsSpan().AddScaled(1, zone.Problem.Gauges.Idle);
        watchlist.Update(cells, everyBreach, breachesOnly);
    }

    private void GatherSurcharges()
    {
        Array.Clear(cells);
        foreach (ref readonly var watch in watchlist.All)
        {
            cells[watch.Limit.Cell] += watch.Limit.Sign * watch.SurchargeAt(watch.Slack);
        }

        zone.Sites.Gather(cells, siteSurcharges);
    }

    private int Run(Sweep sweep, Func<int, bool> isSiteChosen)
    {
        var moves = 0;
        for (var site = 0; site < zone.Sites.Count; site++)
        {
            moves += isSiteChosen(site) ? Visit(site, sweep) : 0;
        }

        return moves;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Visit(int index, Sweep sweep)
    {
        var site = zone.Sites.All[index];
        var own = exposures.Of(site.Connection);
        tariff.Open(own, site.Devices.Sum(device => zone.SwingKw[device]));
        if (sweep.OnlyPushed && !tariff.PushesHarderThan(sweep.FrictionPerKwh))
        {
            return 0;
        }

        var moves = 0;
        foreach (var device in site.Devices)
        {
            if (zone.SwingKw[device] > 0 && (!sweep.OnlyPushed || IsPushed(device, sweep)) && Improve(device, sweep))
            {
                undo?.Add((device, [.. powersKw[device]]));
                tariff.Book(powersKw[device], responder.Trial);
                SetPowers(device, responder.Trial);
                moves++;
            }
        }

        if (moves > 0)
        {
            tariff.Close(own);
        }

        return moves;
    }

    /// <summary>Whether the auction pushes the device in a direction in which it may be able to move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsPushed(int device, Sweep sweep)
    {
        var (powerKw, hours, model) = (powersKw[device], zone.Hours, zone.Devices[device]);
        var (isSunny, isBattery) = (model.Device is Pv, model.Device is Battery);
        var lossPerKwh = isSunny ? zone.Weights.Curtailment : isBattery ? model.DepartureCostPerKwh : 0;
        var leastPerKwh = Math.Max(sweep.FrictionPerKwh, LeastPushShare * lossPerKwh);
        for (var t = 0; t < powerKw.Length; t++)
        {
            var push = tariff.Surcharge(t);
            var isFelt = Math.Abs(push) > leastPerKwh * hours[t];
            if (isFelt && (isSunny ? powerKw[t] < 0 : push < 0 || isBattery || powerKw[t] > 0))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Leaves better powers in the responder's trial, if there are any.</summary>
    private bool Improve(int device, Sweep sweep)
    {
        var powerKw = powersKw[device];
        if (sweep.KeepsChoices && zone.Devices[device] is ApplianceModel)
        {
            return false;
        }

        responder.Choose(device);
        tariff.WriteTo(
            responder.Tariff, powerKw, zone.SwingKw[device], sweep.FrictionPerKwh, sweep.OnlyPushed ? DearFriction : 0);
        if (sweep.KeepsChoices)
        {
            responder.KeepChoices(powerKw);
        }

        responder.TouchFairnessAt(powerKw);
        responder.Best(responder.Trial);
        if (Rows.Distance(responder.Trial, powerKw) < 1e-7)
        {
            return false;
        }

        var cost = responder.Cost(powerKw);
        return responder.Cost(responder.Trial) < cost - 1e-6 - (1e-13 * Math.Abs(cost));
    }

    private readonly record struct Sweep(double FrictionPerKwh, bool OnlyPushed, bool KeepsChoices);
}
