namespace Der.Operations.Activations;

/// <summary>What an activation is expected to do: the zone's plan with it, held against the plan without.</summary>
public sealed record Preview
{
    public required int Homes { get; init; }

    /// <summary>Of those. No relief is counted on from them.</summary>
    public required int UnreachableHomes { get; init; }

    /// <summary>Those that the plan cannot bring down to their limits, mostly for load that no agent controls.</summary>
    public required int HomesLeftOverLimit { get; init; }

    /// <summary>The zone's mean, in the direction that the activation limits.</summary>
    public required double ReliefKw { get; init; }

    public required GridOutlook Without { get; init; }

    public required GridOutlook With { get; init; }

    /// <summary>In the two hours after it.</summary>
    public required GridOutlook Rebound { get; init; }

    public double? ThresholdKw { get; init; }

    /// <summary>Null if no overload is expected without it.</summary>
    public bool? CuresOverload => Without.IsOverloaded ? !With.IsOverloaded : null;

    /// <summary>Held back while it lasts. Most is taken before or after instead.</summary>
    public required double CutKwh { get; init; }

    /// <summary>What the households lose by that if none of it is made up. It is modelled, and on no bill.</summary>
    public required double CutLoadCost { get; init; }

    /// <summary>The part that cannot be made up: energy missing at deadlines, and heat that rooms go without.</summary>
    public required double ShortfallKwh { get; init; }

    /// <summary>What a dispatch pays out.</summary>
    public required decimal Compensation { get; init; }
}

/// <param name="PeakKw">The zone's highest mean in any interval, in the direction that the activation limits.</param>
/// <param name="IsOverloaded">It passes the threshold, or breaks a limit of the grid.</param>
/// <param name="Breaches">Those limits, the worst first.</param>
public sealed record GridOutlook(double PeakKw, bool IsOverloaded, IReadOnlyList<string> Breaches);
