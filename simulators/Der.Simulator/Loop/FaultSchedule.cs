using Der.Simulator.Scenarios;

namespace Der.Simulator.Loop;

/// <summary>Knows which of a scenario's faults strike whom, and when.</summary>
/// <param name="start">The time from which the faults' starts are counted.</param>
internal sealed class FaultSchedule(IReadOnlyList<Fault> faults, DateTimeOffset start, int agentCount, Dice dice)
{
    private readonly (Fault Fault, Lottery Victims)[] entries =
        [.. faults.Select((fault, index) => (fault, new Lottery(agentCount, dice[index])))];

    /// <param name="agent">Null asks about the zone as a whole.</param>
    public bool Strikes(FaultKind kind, DateTimeOffset now, int? agent = null)
    {
        foreach (var (fault, victims) in entries)
        {
            var isVictim = agent is not { } index || victims.Wins(index, fault.Share);
            if (isVictim && fault.Kind == kind && fault.IsActiveAt(now - start))
            {
                return true;
            }
        }

        return false;
    }
}
