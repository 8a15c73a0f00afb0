using Der.Grid.Model;
using Der.Operations;
using Der.Protocol;
using Der.Simulator.Households;
using Der.Simulator.Scenarios;
using NodaTime;

namespace Der.Simulator.Loop;

/// <summary>
/// Der on one neighbourhood: the agents, the server, the messages between them, and the faults that strike them.
/// </summary>
internal sealed class ControlLoop
{
    private static readonly TimeSpan ServerLag = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan ForecastPeriod = TimeSpan.FromHours(3);

    private readonly Neighbourhood world;
    private readonly FaultSchedule faults;
    private DateTimeOffset nextForecast;

    /// <param name="faultsStart">The time from which the scenario's faults are counted.</param>
    public ControlLoop(Feeder feeder, Scenario scenario, Neighbourhood world, Dice dice, DateTimeOffset faultsStart)
    {
        this.world = world;
        Household[] homes = [.. world.Homes.Where(home => home.HasAgent)];
        var settings = SettingsFor(scenario) with { Homes = [.. homes.Select(home => new HomeSite(home.Id, home.LoadName))] };
        var restarts = scenario.Faults.Any(fault => fault.Kind == FaultKind.ServerDown);
        Server = new VirtualServer(settings, feeder, Wire, keepsHistory: restarts || scenario.Activation.Period is not null);
        Agents = [.. homes.Select(home => new VirtualAgent(home, Server, Wire))];
        faults = new FaultSchedule(scenario.Faults, faultsStart, homes.Length, dice);
    }

    public Wire Wire { get; } = new();

    public VirtualServer Server { get; }

    public IReadOnlyList<VirtualAgent> Agents { get; }

    /// <summary>The zone's settings without its homes.</summary>
    public static ZoneSettings SettingsFor(Scenario scenario)
    {
        var settings = new ZoneSettings { Id = "simulation", TimeZone = DateTimeZone.Utc, Limits = scenario.Limits };
        return settings with
        {
            VoltageMarginPu = scenario.VoltageMarginPu ?? settings.VoltageMarginPu,
            LoadingMargin = scenario.LoadingMargin ?? settings.LoadingMargin,
        };
    }

    /// <summary>
    /// The agents act on the minute and the server half a minute later, so a plan takes effect in the next step.
    /// </summary>
    /// <param name="measurement">From the feeder's head, if one has just been completed.</param>
    public async Task StepAsync(FeederMeasurement? measurement, CancellationToken cancellationToken)
    {
        var now = world.Now;
        Server.SetRunning(!faults.Strikes(FaultKind.ServerDown, now));
        Server.HasBroker = !faults.Strikes(FaultKind.BrokerDown, now);
        if (Server.IsReachable && measurement is not null && !faults.Strikes(FaultKind.MeasurementLost, now))
        {
            Server.Send(measurement, now);
        }

        if (Server.IsReachable && now >= nextForecast && !faults.Strikes(FaultKind.ForecastLost, now))
        {
            Server.Send(world.Weather.Forecast(now));
            nextForecast = now + ForecastPeriod;
        }

        Server.PublishLimits(now);
        for (var index = 0; index < Agents.Count; index++)
        {
            await StepAgentAsync(index, now, cancellationToken);
        }

        Server.PlanIfDue(now + ServerLag, cancellationToken);
    }

    private Task StepAgentAsync(int index, DateTimeOffset now, CancellationToken cancellationToken)
    {
        var agent = Agents[index];
        agent.Home.IsMeterSilent = faults.Strikes(FaultKind.MeterSilent, now, index);
        foreach (var device in agent.Home.Devices)
        {
            device.IsSensorSilent = faults.Strikes(FaultKind.SensorsSilent, now, index);
        }

        if (faults.Strikes(FaultKind.AgentRestarted, now, index))
        {
            agent.Kill();
        }

        return faults.Strikes(FaultKind.AgentDead, now, index)
            ? agent.DieAsync(cancellationToken)
            : agent.StepAsync(now, hasLink: !faults.Strikes(FaultKind.LinkLost, now, index), cancellationToken);
    }
}
