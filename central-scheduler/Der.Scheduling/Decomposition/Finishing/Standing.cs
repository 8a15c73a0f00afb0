namespace Der.Scheduling.Decomposition.Finishing;

/// <summary>The best plan so far, and what has been proven about it.</summary>
internal sealed class Standing(Zone zone, double? relativeGap)
{
    public const double UsualGap = 1e-3;

    /// <summary>The gap that is allowed for each device, even if the objective is near zero.</summary>
    private const double GapPerDevice = 1e-3;

    /// <summary>Shortfall and breach may exceed the least by this many times the relative gap.</summary>
    private const double ShortfallGaps = 7;
    private const double BreachGaps = 0.1;

    private readonly List<Certificate> certificates = [];
    private Draft? best;

    public double RelativeGap => relativeGap ?? UsualGap;

    public Draft Best => best ?? throw new InvalidOperationException("There is no plan yet.");

    /// <summary>The prices, under the zone's own weights, that prove most.</summary>
    public Certificate Strongest =>
        certificates.Where(proof => proof.Weights == zone.Weights).MinBy(proof => proof.ExcessOf(Best))
        ?? throw new InvalidOperationException("There is no proof yet.");

    /// <summary>A proven upper bound on the objective, among plans that are no worse on the higher ranks.</summary>
    public double Bound => Best.Score.Objective + certificates.Min(proof => proof.GapOf(Best));

    /// <summary>Whether the plan is close enough to the least breach, shortfall and curtailment.</summary>
    public bool AreRanksProven =>
        (Best.Score.Breach == 0 || IsBreachPriced)
        && Strongest.ExcessOf(Best) <= AllowedGap(Best.Score.Objective)
            + (RelativeGap * ShortfallGaps * zone.Weights.Shortfall * (Best.Score.ShortfallKwh - UnreachableKwh))
            + (RelativeGap * BreachGaps * zone.Weights.Breach * Best.Score.Breach);

    public bool IsGapProven => Bound - Best.Score.Objective <= AllowedGap(Best.Score.Objective);

    /// <summary>
    /// Where a breach cannot be avoided, its price drowns the objective, and more work would not tighten the bound.
    /// </summary>
    public bool IsGoodEnough => AreRanksProven && (IsGapProven || Best.Score.Breach > 0);

    /// <summary>Shortfall that there would be on an empty grid too, as far as it is known.</summary>
    public double UnreachableKwh { get; set; }

    /// <summary>A breach that cannot be avoided shows as a price near that of a breach.</summary>
    private bool IsBreachPriced => Strongest.Pricing.Limits.Any(priced => priced.Price > zone.BreachPrice(priced.Limit) / 2);

    public double AllowedGap(double objective) =>
        Math.Max(RelativeGap * Math.Abs(objective), GapPerDevice * (1 + zone.Devices.Length));

    /// <summary>A plan that keeps every limit beats any that does not, however slight the breach.</summary>
    public void Add(Draft draft)
    {
        if (best is null || (draft.Score.Breach > 0, draft.Cost).CompareTo((best.Score.Breach > 0, best.Cost)) < 0)
        {
            best = draft;
        }
    }

    public void Add(Certificate certificate)
    {
        if (double.IsFinite(certificate.LeastCost))
        {
            certificates.Add(certificate);
        }
    }
}
