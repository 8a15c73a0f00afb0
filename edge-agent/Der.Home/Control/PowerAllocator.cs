namespace Der.Home.Control;

/// <summary>The room that the plan's import envelope leaves for the controlled devices.</summary>
/// <param name="NowKw">Beside the other load at this moment.</param>
/// <param name="SustainedKw">Beside the other load of the last minutes, or of this moment if that is less.</param>
internal readonly record struct EnvelopeRoom(double NowKw, double SustainedKw, bool IsFirm);

/// <summary>
/// Shares a home's room among its loads. Everyone's minimum comes first, so a load is throttled before any stops.
/// </summary>
internal static class PowerAllocator
{
    // A running load is stopped only this far past the envelope, so that it is not restarted into the same edge.
    private const double HysteresisKw = 0.25;
    private const double RoundingKw = 1e-6;

    public static Grant[] Share(IReadOnlyList<Demand> demands, Ceiling hard, EnvelopeRoom envelope)
    {
        var grants = new Grant[demands.Count];
        var order = Enumerable.Range(0, demands.Count)
            .Where(index => demands[index].MaxKw > 0)
            .OrderBy(index => demands[index].Priority)
            .ThenByDescending(index => demands[index].IsRunning)
            .ToArray();
        var (takenKw, meanKw) = (0.0, 0.0);

        foreach (var index in order)
        {
            var demand = demands[index];
            var obstacle = FindObstacle(demand, hard.Plus(-takenKw), envelope, meanKw);
            grants[index] = new Grant(obstacle is null ? demand.MinKw : 0, obstacle);
            takenKw += grants[index].Kw;
            meanKw += grants[index].Kw * demand.Duty;
        }

        foreach (var index in order.Where(index => grants[index].HeldBy is null))
        {
            var demand = demands[index];
            var room = hard.Plus(-takenKw);
            if (!OutranksEnvelope(demand, envelope))
            {
                room = room.Lowest(new Ceiling(envelope.NowKw - meanKw, Reason.Envelope));
            }

            var wantedKw = demand.MaxKw - demand.MinKw;
            var addedKw = Math.Clamp(room.Kw, 0, wantedKw);
            grants[index] = new Grant(demand.MinKw + addedKw, addedKw < wantedKw - RoundingKw ? room.Reason : null);
            takenKw += addedKw;
            meanKw += addedKw;
        }

        return grants;
    }

    private static Reason? FindObstacle(Demand demand, Ceiling hardRoom, EnvelopeRoom envelope, double meanKw)
    {
        if (demand.Priority == Priority.Fixed)
        {
            return null;
        }

        if (demand.MinKw > hardRoom.Kw + RoundingKw)
        {
            return hardRoom.Reason;
        }

        if (demand.Priority < Priority.Urgent || OutranksEnvelope(demand, envelope))
        {
            return null;
        }

        // A kettle should throttle a car, but not stop a compressor.
        var roomKw = demand.IsRunning ? envelope.SustainedKw + HysteresisKw : envelope.NowKw;
        return demand.MinKw * demand.Duty > roomKw - meanKw + RoundingKw ? Reason.Envelope : null;
    }

    private static bool OutranksEnvelope(Demand demand, EnvelopeRoom envelope) =>
        !envelope.IsFirm && demand.Priority <= Priority.Urgent;
}
