using System.Text.Json.Serialization;
using Der.Simulator.Activations;
using Der.Simulator.Judging;
using Der.Simulator.Outdoors;
using Der.Simulator.Scenarios;

namespace Der.Simulator.Run;

/// <summary>The same days without Der and with it. The names are the fields of the JSON output.</summary>
internal sealed record Comparison
{
    public required string Feeder { get; init; }

    public required int Days { get; init; }

    public required int Seed { get; init; }

    public required int Homes { get; init; }

    public required int Agents { get; init; }

    public required Outcome Uncontrolled { get; init; }

    public required Outcome Scheduled { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public ActivationOutcome? Activation { get; init; }

    /// <summary>This and the next two include the warm-up.</summary>
    public required int Plans { get; init; }

    public required int PlansBreakingLimits { get; init; }

    public required int RefusedMessages { get; init; }

    [JsonIgnore]
    public Scenario Scenario { get; init; } = new();

    /// <summary>One for each of the runs' samples.</summary>
    [JsonIgnore]
    public IReadOnlyList<Backdrop> Backdrops { get; init; } = [];
}

/// <summary>What both runs have in common in one ten-minute window.</summary>
/// <param name="Uncontrollable">The grid with the uncontrollable load alone.</param>
internal sealed record Backdrop(DateTimeOffset Start, Conditions Outdoors, GridState Uncontrollable);
