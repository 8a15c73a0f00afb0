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
            .ThenByDescending(index => demands[index].IsRunning);
        var bySpare = order.ToLookup(index => demands[index].Priority == Priority.Spare);
        var (takenKw, meanKw) = (0.0, 0.0);

        Serve(bySpare[false]);
        Serve(bySpare[true]);
        return grants;

        void Serve(IEnumerable<int> loads)
        {
            foreach (var index in loads)
            {
                var demand = demands[index];
                var obstacle = FindObstacle(demand, hard.Plus(-takenKw), envelope, meanKw);
                grants[index] = new Grant(obstacle is null ? demand.MinKw : 0, obstacle);
                takenKw += grants[index].Kw;
                meanKw += grants[index].Kw * demand.Duty;
            }

            foreach (var index in loads.Where(index => grants[index].HeldBy is null))
            {
                grants[index] = Raise(demands[index], hard.Plus(-takenKw), envelope, meanKw);
                takenKw += grants[index].Kw - demands[index].MinKw;
                meanKw += grants[index].Kw - demands[index].MinKw;
            }
        }
    }

    /// <summary>Takes a load that has its minimum as far towards its maximum as there is room for.</summary>
    private static Grant Raise(Demand demand, Ceiling hardRoom, EnvelopeRoom envelope, double meanKw)
    {
        var envelopeRoom = OutranksEnvelope(demand, envelope) ? Ceiling.None : new(envelope.NowKw - meanKw, Reason.Envelope);
        var room = hardRoom.Lowest(envelopeRoom);
        var wantedKw = demand.MaxKw - demand.MinKw;
        var addedKw = Math.Clamp(room.Kw, 0, wantedKw);
        return new Grant(demand.MinKw + addedKw, addedKw < wantedKw - RoundingKw ? room.Reason : null);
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
