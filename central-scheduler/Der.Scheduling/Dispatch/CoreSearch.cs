namespace Der.Scheduling.Dispatch;

/// <summary>
/// Finds the cheapest choice whose load lies in a window. It starts from the greedy choice and tries moves outwards from its
/// margin, keeping the cheapest way to each load and dropping those that a linear bound rules out: the expanding core of
/// knapsack solvers. Usually only a few dozen customers are ever in doubt.
/// </summary>
internal sealed class CoreSearch
{
    // The problem is NP-hard. These keep a contrived one to seconds, at the price of the proof.
    private const int MaxChoices = 400_000;
    private const int MaxChoicesWhenLate = 20_000;
    private const long MaxWork = 60_000_000;

    private readonly int[] counts;
    private readonly long width;
    private readonly double costPerLoad;
    private readonly Choice greedy;
    private readonly double marginalRate;
    private readonly Queue<Move> additions;
    private readonly Queue<Move> removals;

    // In order of load, each load once.
    private List<Choice> choices = [];
    private List<Choice> spare = [];
    private Choice? best;
    private double bestCost = double.PositiveInfinity;
    private double lowestDroppedBound = double.PositiveInfinity;

    /// <param name="costPerLoad">Added to the payments, for each unit of load.</param>
    public CoreSearch(Lot[] lots, long least, long most, double costPerLoad)
    {
        width = most - least;

        // Where overshoot is free, a cost too small to outweigh one unit of payment keeps it least.
        this.costPerLoad = costPerLoad == 0 || width == 0 ? 0.5 / (width + 1) : costPerLoad;

        counts = new int[lots.Length];
        var byRate = Enumerable.Range(0, lots.Length).OrderBy(index => lots[index].Rate).ToArray();
        var load = 0L;
        foreach (var index in byRate)
        {
            var lot = lots[index];
            var aim = lot.Rate + this.costPerLoad < 0 ? most : least;
            counts[index] = (int)Math.Clamp((aim - load) / lot.Load, 0, lot.Count);
            load += counts[index] * lot.Load;
            marginalRate = lot.Rate;
            if (counts[index] < lot.Count)
            {
                break;
            }
        }

        greedy = new Choice(load - least, 0, null);
        additions = new(byRate.SelectMany(index => Move.Split(index, lots[index], lots[index].Count - counts[index])));
        removals = new(Enumerable.Reverse(byRate).SelectMany(index => Move.Split(index, lots[index], -counts[index])));
    }

    /// <returns>How many of each lot to take, or null if nothing fits.</returns>
    public (int[]? Counts, bool IsProven) Run(CancellationToken cancellationToken)
    {
        choices.Add(greedy);
        Offer(greedy);
        var work = 0L;
        for (var step = 0; choices.Count > 0 && additions.Count + removals.Count > 0; step++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (step == 0 || int.IsPow2(step))
            {
                TrySingleMoves();
            }

            if (NextMove(preferAdding: step % 2 == 0) is { } move)
            {
                Merge(move);
            }

            work += choices.Count;
            Narrow(work < MaxWork ? MaxChoices : best is null ? MaxChoicesWhenLate : 0);
        }

        for (var trail = best?.Trail; trail is not null; trail = trail.Before)
        {
            counts[trail.Move.LotIndex] += trail.Move.Count;
        }

        return (best is null ? null : counts, !CanImprove(lowestDroppedBound));
    }

    private Move? NextMove(bool preferAdding)
    {
        foreach (var queue in preferAdding ? (Queue<Move>[])[additions, removals] : [removals, additions])
        {
            while (queue.TryDequeue(out var move))
            {
                if (CanImprove(Bound(greedy.Load + move.Load, move.Payment, marginalRate, marginalRate)))
                {
                    return move;
                }
            }
        }

        return null;
    }

    /// <summary>A good choice found early rules out most of the others, and is often one distant move away.</summary>
    private void TrySingleMoves()
    {
        foreach (var move in additions.Concat(removals))
        {
            var (first, end) = (CountBelow(-move.Load), CountBelow(width + 1 - move.Load));
            if (first < end)
            {
                Offer(choices[first].After(move));
                Offer(choices[end - 1].After(move));
            }
        }
    }

    private void Merge(Move move)
    {
        var (addRate, removeRate) = NextRates();
        spare.Clear();
        for (int kept = 0, moved = 0; kept < choices.Count || moved < choices.Count;)
        {
            var keptLoad = kept < choices.Count ? choices[kept].Load : long.MaxValue;
            var movedLoad = moved < choices.Count ? choices[moved].Load + move.Load : long.MaxValue;
            var load = Math.Min(keptLoad, movedLoad);
            var keptPayment = keptLoad == load ? choices[kept++].Payment : long.MaxValue;
            var movedPayment = movedLoad == load ? choices[moved++].Payment + move.Payment : long.MaxValue;
            if (CanImprove(Bound(load, Math.Min(keptPayment, movedPayment), addRate, removeRate)))
            {
                spare.Add(keptPayment <= movedPayment ? choices[kept - 1] : choices[moved - 1].After(move));
                Offer(spare[^1]);
            }
        }

        (choices, spare) = (spare, choices);
    }

    /// <summary>Keeps the choices whose loads lie nearest to the window.</summary>
    private void Narrow(int most)
    {
        if (choices.Count <= most)
        {
            return;
        }

        var (addRate, removeRate) = NextRates();
        var first = Math.Clamp(CountBelow(0) - (most / 2), 0, choices.Count - most);
        foreach (var dropped in choices.Take(first).Concat(choices.Skip(first + most)))
        {
            lowestDroppedBound = Math.Min(lowestDroppedBound, Bound(dropped.Load, dropped.Payment, addRate, removeRate));
        }

        choices = choices.GetRange(first, most);
    }

    /// <summary>The least cost within reach, if load could be added and removed at these rates. Null forbids it.</summary>
    private double Bound(long load, long payment, double? addRate, double? removeRate)
    {
        var from = removeRate is null ? Math.Max(0, load) : 0;
        var to = addRate is null ? Math.Min(width, load) : width;
        if (from > to)
        {
            return double.PositiveInfinity;
        }

        // Payments are whole, and fall with the load.
        return costPerLoad > 0
            ? Math.Ceiling(PaymentAt(from) - Slack(PaymentAt(from))) + (costPerLoad * from)
            : Math.Min(CostAt(Math.Clamp(load, from, to)), Math.Min(CostAt(from), CostAt(to)));

        double PaymentAt(long end) => payment + ((end - load) * ((end > load ? addRate : removeRate) ?? 0));

        double CostAt(long end) => PaymentAt(end) + (costPerLoad * end);
    }

    private static double Slack(double amount) => 1e-7 + (1e-13 * Math.Abs(amount));

    private bool CanImprove(double bound) => bound < bestCost;

    private (double? Add, double? Remove) NextRates() =>
        (additions.TryPeek(out var addition) ? addition.Rate : null, removals.TryPeek(out var removal) ? removal.Rate : null);

    private void Offer(Choice choice)
    {
        var cost = choice.Payment + (costPerLoad * choice.Load);
        if (choice.Load >= 0 && choice.Load <= width && cost < bestCost)
        {
            (best, bestCost) = (choice, cost);
        }
    }

    private int CountBelow(long load)
    {
        var found = choices.BinarySearch(new Choice(load, 0, null), ByLoad);
        return found >= 0 ? found : ~found;
    }

    private static Comparer<Choice> ByLoad { get; } = Comparer<Choice>.Create((a, b) => a.Load.CompareTo(b.Load));
}
