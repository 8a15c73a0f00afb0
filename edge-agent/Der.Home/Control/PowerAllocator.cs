using Der.Home.Limits;

namespace Der.Home.Control;

/// <summary>The room that the plan's import envelope leaves for the controlled devices.</summary>
/// <param name="NowKw">Beside the other load at this moment.</param>
/// <param name="SustainedKw">Beside the other load of the last minutes, or of this moment if that is less.</param>
internal readonly record struct EnvelopeRoom(double NowKw, double SustainedKw, bool IsFirm);

/// <summary>
/// Shares a home's room among its loads, once. Everyone's minimum comes first, so a load is throttled before any stops.
/// </summary>
internal sealed class PowerAllocator(
    IReadOnlyList<Claim> claims, IReadOnlyList<Room> rooms, EnvelopeRoom envelope, IEnumerable<Outlook> outlooks)
{
    // A running load is stopped only this far past the envelope, so that it is not restarted into the same edge.
    private const double HysteresisKw = 0.25;
    private const double RoundingKw = 1e-6;
    private const double NegligibleKw = 0.3;

    private readonly Grant[] grants = new Grant[claims.Count];

    // Budgets in which a large load is waiting for enough energy. Those behind it in the order must not use that up.
    private readonly HashSet<Budget> saving = [];

    /// <summary>The loads, from the first to be served to the last.</summary>
    public IReadOnlyList<int> Order { get; } =
    [
        .. Enumerable.Range(0, claims.Count)
            .OrderBy(index => TierOf(claims[index].Demand))
            .ThenByDescending(index => claims[index].KeepRank)
            .ThenBy(index => claims[index].Demand.Priority)
            .ThenByDescending(index => claims[index].Demand.IsRunning),
    ];

    /// <summary>The envelope bounds a mean, so a load counts in it by its duty.</summary>
    private double MeanKw => claims
        .Zip(grants, (claim, grant) => grant.Kw - (Math.Min(grant.Kw, claim.Demand.MinKw) * (1 - claim.Demand.Duty)))
        .Sum();

    public Grant[] Share()
    {
        var bySpare = Order
            .Where(index => claims[index].Demand.MaxKw > 0)
            .ToLookup(index => claims[index].Demand.Priority == Priority.Spare);
        Serve(bySpare[false]);
        Serve(bySpare[true]);
        AwaitReductions();
        return grants;
    }

    /// <summary>What a load could have beside the others' grants, if it drew its power in another place.</summary>
    public double RoomKwFor(int index, Place place)
    {
        var (claim, ownKw) = (claims[index], grants[index].Kw);
        var kw = YieldsToEnvelope(claim.Demand) ? envelope.NowKw - MeanKw + ownKw : double.PositiveInfinity;
        foreach (var room in rooms.Where(room => room.ShareOf(place) > 0 && room.Firmness > claim.Demand.Outranks))
        {
            var leftKw = room.For(claim.Demand, isMinimum: false) - TakenKw(room) + (room.ShareOf(claim.Place) * ownKw);
            kw = Math.Min(kw, leftKw / room.ShareOf(place));
        }

        return kw;
    }

    // The household's order ranks the loads that are free to stop.
    private static int TierOf(Demand demand) => demand switch
    {
        { Priority: Priority.Fixed } => 0,
        { Priority: Priority.Essential } => 1,
        { Priority: Priority.Spare } => 3,
        _ => 2,
    };

    private double TakenKw(Room room) => claims.Zip(grants, (claim, grant) => room.ShareOf(claim.Place) * grant.Kw).Sum();

    private void Serve(IEnumerable<int> loads)
    {
        // Within a tier, minimum on times come before the household's order.
        foreach (var index in loads.OrderBy(index => TierOf(claims[index].Demand)).ThenByDescending(IsProtected))
        {
            var obstacle = FindObstacle(claims[index]);
            grants[index] = new Grant(obstacle is null ? claims[index].Demand.MinKw : 0, obstacle);
        }

        foreach (var index in loads.Where(index => grants[index].HeldBy is null))
        {
            grants[index] = Raise(claims[index]);
        }

        bool IsProtected(int index) => claims[index].Demand.IsHeldOn;
    }

    /// <summary>Takes a load that has its minimum as far towards its maximum as there is room for.</summary>
    private Grant Raise(Claim claim)
    {
        var demand = claim.Demand;
        var ceiling = Ceiling.None;
        foreach (var room in rooms.Where(room => Binds(room, claim)))
        {
            var leftKw = (room.For(demand, isMinimum: false) - TakenKw(room)) / room.ShareOf(claim.Place);
            leftKw = IsSaving(room) ? 0 : leftKw;
            ceiling = ceiling.Lowest(new Ceiling(Math.Max(leftKw, UnavoidableKw(room, demand) - demand.MinKw), room.Reason));
        }

        ceiling = OutranksEnvelope(demand) ? ceiling : ceiling.Lowest(new Ceiling(envelope.NowKw - MeanKw, Reason.Envelope));
        var wantedKw = demand.MaxKw - demand.MinKw;
        var addedKw = Math.Clamp(ceiling.Kw, 0, wantedKw);
        return new Grant(demand.MinKw + addedKw, addedKw < wantedKw - RoundingKw ? ceiling.Reason : null);
    }

    private Reason? FindObstacle(Claim claim)
    {
        var demand = claim.Demand;
        if (demand.Priority == Priority.Fixed)
        {
            return null;
        }

        if (rooms.FirstOrDefault(room => Binds(room, claim) && !HasRoomForMinimum(room, claim)) is { } full)
        {
            if (full.Budget is { } budget && demand.MinKw + TakenKw(full) < budget.MostKw)
            {
                saving.Add(budget);
            }

            return full.Reason;
        }

        if (demand.UnbrokenFor > TimeSpan.Zero && outlooks.Any(outlook => WouldBreak(outlook, claim)))
        {
            return Reason.DsoLimit;
        }

        // A kettle, or a dishwasher's heater, should throttle a car but not stop a compressor.
        var surgeKw = claims.Sum(other => other.Demand.SurgeKw);
        var roomKw = demand.IsRunning ? envelope.SustainedKw + surgeKw + HysteresisKw : envelope.NowKw;
        return YieldsToEnvelope(demand) && demand.MinKw * demand.Duty > roomKw - MeanKw + RoundingKw ? Reason.Envelope : null;
    }

    private static bool Binds(Room room, Claim claim) => room.Firmness > claim.Demand.Outranks && room.ShareOf(claim.Place) > 0;

    private bool IsSaving(Room room) => room.Budget is { } budget && saving.Contains(budget);

    private bool HasRoomForMinimum(Room room, Claim claim)
    {
        var demand = claim.Demand;
        if ((demand.IsHeldOn && room.Firmness <= Firmness.Subscription) || UnavoidableKw(room, demand) >= demand.MinKw)
        {
            return true;
        }

        var mustLetOthersSave = IsSaving(room) && !demand.IsHeldOn && demand.MinKw > NegligibleKw;
        var kw = TakenKw(room) + (room.ShareOf(claim.Place) * demand.MinKw);
        return !mustLetOthersSave && kw <= room.For(demand, isMinimum: true) + RoundingKw;
    }

    /// <summary>A job that cannot be done under the month's peak raises it, by as little as a steady power allows.</summary>
    private static double UnavoidableKw(Room room, Demand demand)
    {
        var isUnavoidable = demand.Priority == Priority.Urgent || demand.SteadyNeedKw > room.SteadyKw;
        return room.Firmness == Firmness.Peak && isUnavoidable ? demand.SteadyNeedKw : 0;
    }

    private bool WouldBreak(Outlook outlook, Claim claim)
    {
        var unbrokenKw = claims.Zip(grants)
            .Where(other => other.First.Demand.UnbrokenFor > outlook.StartsIn)
            .Sum(other => outlook.ShareOf(other.First.Place) * other.Second.Kw);
        var ownKw = outlook.ShareOf(claim.Place) * claim.Demand.MinKw;
        return outlook.StartsIn < claim.Demand.UnbrokenFor && ownKw > 0 && unbrokenKw + ownKw > outlook.Kw;
    }

    /// <summary>Current that one load has been told to give up is not given to another until it is measured to be free.</summary>
    private void AwaitReductions()
    {
        foreach (var room in rooms.Where(room => room.Reason == Reason.Fuse))
        {
            var lingeringKw = claims.Zip(grants, (claim, grant) => room.ShareOf(claim.Place) * LingeringKw(claim, grant)).Sum();
            foreach (var index in Order.Reverse().Where(index => claims[index].Demand.Priority != Priority.Fixed))
            {
                var (claim, share) = (claims[index], room.ShareOf(claims[index].Place));
                var excessKw = Math.Min(lingeringKw, TakenKw(room) + lingeringKw - room.Kw - room.DischargeKw);
                if (excessKw > RoundingKw && share > 0 && grants[index].Kw > claim.PresentKw)
                {
                    var kw = Math.Max(claim.PresentKw, grants[index].Kw - (excessKw / share));
                    grants[index] = new Grant(kw < claim.Demand.MinKw ? 0 : kw, Reason.Fuse);
                }
            }
        }

        static double LingeringKw(Claim claim, Grant grant) =>
            claim.MeasuredKw > grant.Kw + NegligibleKw ? claim.MeasuredKw - grant.Kw : 0;
    }

    private bool YieldsToEnvelope(Demand demand) => demand.Priority >= Priority.Urgent && !OutranksEnvelope(demand);

    private bool OutranksEnvelope(Demand demand) => !envelope.IsFirm && demand.Priority <= Priority.Urgent;
}
