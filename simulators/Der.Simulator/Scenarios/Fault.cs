namespace Der.Simulator.Scenarios;

internal enum FaultKind
{
    /// <summary>The home and the broker cannot reach each other.</summary>
    LinkLost,

    /// <summary>The home's meter gives no readings.</summary>
    MeterSilent,

    /// <summary>The home's thermometers and its battery's gauge give no readings.</summary>
    SensorsSilent,

    /// <summary>The agent stops, its devices fall back, and it starts again from what it had stored.</summary>
    AgentDead,

    /// <summary>The agent is killed and starts again at once, from what it had stored. Its devices notice nothing.</summary>
    AgentRestarted,

    /// <summary>Nothing reaches the server or leaves it, and it hears of no home going offline.</summary>
    BrokerDown,

    /// <summary>The server and its broker stop, and start again from the stored history.</summary>
    ServerDown,

    /// <summary>No measurements arrive from the feeder's head.</summary>
    MeasurementLost,

    /// <summary>No weather forecasts arrive.</summary>
    ForecastLost,
}

/// <param name="Start">Counted from the noon at which the measured days begin.</param>
/// <param name="Share">Of the homes with an agent, for a fault that strikes homes.</param>
internal sealed record Fault(FaultKind Kind, TimeSpan Start, TimeSpan Duration, double Share = 1)
{
    public bool IsActiveAt(TimeSpan sinceStart) => sinceStart >= Start && sinceStart < Start + Duration;
}
