namespace Der.Simulator;

/// <summary>Picks an exact share of some entrants. Whoever wins at one share also wins at any larger one.</summary>
internal sealed class Lottery
{
    private readonly int[] places;

    public Lottery(int entrants, Dice dice)
    {
        places = new int[entrants];
        foreach (var (place, entrant) in Enumerable.Range(0, entrants).OrderBy(entrant => dice[entrant].Fraction).Index())
        {
            places[entrant] = place;
        }
    }

    public bool Wins(int entrant, double share) =>
        places[entrant] < Math.Round(share * places.Length, MidpointRounding.AwayFromZero);
}
