using Der.Grid.Linear;
using Der.Grid.Model;
using Der.Scheduling.Checking;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Files;

/// <summary>What a scenario file holds: either a <see cref="LinearInput"/> or a <see cref="FeederInput"/>.</summary>
public abstract record ScenarioInput;

public sealed record LinearInput(Scenario Scenario) : ScenarioInput;

public sealed record FeederInput(Feeder Feeder, GridLimits Limits, FeederScenario Scenario) : ScenarioInput;
