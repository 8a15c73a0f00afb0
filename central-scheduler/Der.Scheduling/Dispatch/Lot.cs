namespace Der.Scheduling.Dispatch;

/// <summary>Customers who are alike. Load and payment are those of one, in whole units.</summary>
internal readonly record struct Lot(long Load, long Payment, int Count)
{
    public double Rate => (double)Payment / Load;
}

/// <summary>A change to the greedy choice: some of one lot are added, or with negative figures taken out.</summary>
internal sealed record Move(int LotIndex, int Count, long Load, long Payment)
{
    public double Rate => (double)Payment / Load;

    /// <summary>Moves of 1, 2, 4 and so on, from which any number up to <paramref name="count"/> can be made.</summary>
    public static IEnumerable<Move> Split(int lotIndex, Lot lot, int count)
    {
        var left = Math.Abs(count);
        for (var size = 1; left > 0; size *= 2)
        {
            var part = Math.Min(size, left) * Math.Sign(count);
            left -= Math.Abs(part);
            yield return new Move(lotIndex, part, part * lot.Load, checked(part * lot.Payment));
        }
    }
}

/// <summary>The moves that lead to a choice, last first. Choices share their beginnings.</summary>
internal sealed record Trail(Move Move, Trail? Before);

/// <summary>
/// A choice, with its load counted from the least that will do, and its payment from that of the greedy choice.
/// </summary>
internal readonly record struct Choice(long Load, long Payment, Trail? Trail)
{
    public Choice After(Move move) => new(Load + move.Load, Payment + move.Payment, new Trail(move, Trail));
}
