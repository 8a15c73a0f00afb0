namespace Der.Simulator.Activations;

/// <summary>The names are the fields of the JSON output, and docs/simulator.md defines them.</summary>
internal sealed record ActivationOutcome
{
    public required string Period { get; init; }

    public required int Homes { get; init; }

    public required double? MeanLevelKw { get; init; }

    public required int HomesOverLimit { get; init; }

    public required int HomesOverByUncontrollableLoad { get; init; }

    public required double ExcessKwh { get; init; }

    public required double ReliefKw { get; init; }

    public required double ReboundPeakKw { get; init; }

    public required int ReboundViolationMinutes { get; init; }

    /// <summary>This and the next two are what the DSO believed, against its own plan without the activation.</summary>
    public double? PreviewedReliefKw { get; init; }

    public double? ReportedReliefKw { get; init; }

    public int HomesReportedUnknown { get; init; }

    public required IReadOnlyList<Overrun> Overruns { get; init; }
}

/// <summary>A window in which a home passed a level that its uncontrollable load would have kept.</summary>
internal sealed record Overrun(string Home, DateTimeOffset Start, double LevelKw, double MeanKw, double UncontrollableKw);
