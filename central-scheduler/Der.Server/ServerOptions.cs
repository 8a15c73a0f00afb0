using System.Net;
using Der.Grid.Model;
using Der.Link;
using Der.Operations;

namespace Der.Server;

public sealed record ServerOptions(IReadOnlyList<ZoneOptions> Zones)
{
    public string DataFolder { get; init; } = Path.Combine("der-data", "server");

    /// <summary>Where the embedded broker listens. Port 0 takes any that is free.</summary>
    public IPEndPoint Listen { get; init; } = new(IPAddress.Loopback, Broker.DefaultPort);

    /// <summary>Used in place of the embedded broker.</summary>
    public Broker? OutsideBroker { get; init; }

    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <summary>In real time, for one round of one zone.</summary>
    public TimeSpan SolveTimeLimit { get; init; } = TimeSpan.FromSeconds(30);

    internal Func<PlanningRound, TimeSpan, CancellationToken, ZonePlan> Solve { get; init; } =
        (round, limit, token) => round.Solve(limit, token);
}

public sealed record ZoneOptions(ZoneSettings Settings, Feeder Feeder);
