using Der.Home;
using Der.Simulator.Devices;
using Der.Simulator.Households;
using Der.Simulator.Loop;
using Der.Simulator.Outdoors;
using Der.Simulator.Scenarios;

namespace Der.Simulator.Tests;

/// <summary>Each fault lasts from 13:00 to 14:00.</summary>
public class FaultTests
{
    private static readonly DateTimeOffset Noon = Climate.Of(Season.Winter).FirstNoon;

    [Fact]
    public async Task A_home_without_a_link_gets_no_plan_until_it_returns()
    {
        var (world, loop) = Start(FaultKind.LinkLost, share: 1.0 / 3);

        await RunUntilAsync(world, loop, hours: 1.9);
        var cutOff = Assert.Single(loop.Agents, agent => agent.Plan?.Start < Noon.AddHours(1));

        await RunUntilAsync(world, loop, hours: 2.2);
        Assert.True(cutOff.Plan?.Start > Noon.AddHours(2));
    }

    [Fact]
    public async Task A_server_that_was_down_is_obeyed_again_under_a_new_epoch()
    {
        var (world, loop) = Start(FaultKind.ServerDown);

        await RunUntilAsync(world, loop, hours: 1.9);
        Assert.All(loop.Agents, agent => Assert.True(agent.Plan?.Start < Noon.AddHours(1)));

        await RunUntilAsync(world, loop, hours: 2.3);
        Assert.All(loop.Agents, agent => Assert.Equal(2, agent.Plan?.Version.Epoch));
        Assert.Null(loop.Wire.FirstRefusal);
    }

    [Fact]
    public async Task A_dead_agent_decides_nothing_and_its_home_stays_warm()
    {
        var (world, loop) = Start(FaultKind.AgentDead);

        await RunUntilAsync(world, loop, hours: 1.9);
        Assert.All(loop.Agents, agent => Assert.Empty(agent.Decisions));
        Assert.All(world.Homes.SelectMany(home => home.Devices).OfType<HeatPump>(), room => Assert.True(room.BelowBandK < 0.3));

        await RunUntilAsync(world, loop, hours: 2.1);
        Assert.All(loop.Agents, agent => Assert.Equal(agent.Home.Devices.Count, agent.Decisions.Count));
    }

    [Fact]
    public async Task A_silent_meter_gives_no_reading_while_the_home_goes_on_drawing()
    {
        var (world, loop) = Start(FaultKind.MeterSilent);

        await RunUntilAsync(world, loop, hours: 1.5);
        Assert.All(world.Homes, home => Assert.Null(home.Power));
        Assert.Contains(loop.Agents.SelectMany(agent => agent.Decisions), decision => decision.Reason == Reason.MeterSilent);

        await RunUntilAsync(world, loop, hours: 2.1);
        Assert.All(world.Homes, home => Assert.Equal(home.Kw, home.Power?.Kilowatts));
    }

    [Fact]
    public async Task Silent_sensors_give_no_temperature()
    {
        var (world, loop) = Start(FaultKind.SensorsSilent);
        var heaters = world.Homes.SelectMany(home => home.Devices).OfType<Heater>().ToArray();

        await RunUntilAsync(world, loop, hours: 1.5);
        Assert.All(heaters, heater => Assert.Null(heater.TemperatureC));

        await RunUntilAsync(world, loop, hours: 2.1);
        Assert.All(heaters, heater => Assert.NotNull(heater.TemperatureC));
    }

    private static (Neighbourhood, ControlLoop) Start(FaultKind kind, double share = 1)
    {
        var scenario = new Scenario { Faults = [new Fault(kind, TimeSpan.FromHours(1), TimeSpan.FromHours(1), share)] };
        var world = new Neighbourhood(Feeders.Lane, scenario, seed: 1, Noon);
        return (world, new ControlLoop(Feeders.Lane, scenario, world, new Dice(1), Noon));
    }

    private static async Task RunUntilAsync(Neighbourhood world, ControlLoop loop, double hours)
    {
        while (world.Now < Noon.AddHours(hours))
        {
            await loop.StepAsync(measurement: null, TestContext.Current.CancellationToken);
            world.Advance(TimeSpan.FromMinutes(1));
        }
    }
}
