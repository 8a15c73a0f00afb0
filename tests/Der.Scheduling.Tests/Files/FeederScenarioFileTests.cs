using Der.Grid.Linear;
using Der.Input;
using Der.Scheduling.Files;

namespace Der.Scheduling.Tests.Files;

public sealed class FeederScenarioFileTests : IDisposable
{
    private const string Feeder = """
        New Circuit.Lane bus1=station basekv=0.4
        New Line.first bus1=station bus2=pole length=0.01
        New Line.second bus1=pole bus2=yard length=0.01
        New LoadShape.Day npts=4 interval=6 mult=[1 2 3 4]
        New Load.Farm bus1=yard phases=3 kv=0.4 kw=6 kvar=3
        New Load.No.7 bus1=yard.2 phases=1 kv=0.23 kw=1 kvar=0 daily=Day
        """;

    private readonly ScratchFolder folder = new();

    public FeederScenarioFileTests() => folder.Write("grid/Master.dss", Feeder);

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("Farm", 0, 1, 2)]
    [InlineData("load.FARM.3", 2)]
    [InlineData("Farm.1.3", 0, 2)]
    [InlineData("[Farm.1, No.7]", 0, 3)]
    [InlineData("No.7.2", 3)]
    [InlineData("yard", 0, 1, 2)]
    [InlineData("yard.2", 1)]
    public void A_device_is_placed_by_load_or_bus_and_phase(string node, params int[] connections) =>
        Assert.Equal(connections, Read("", node).Scenario.Devices[0].Nodes);

    [Theory]
    [InlineData("Farn", "no load or bus \"Farn\"; did you mean \"Farm\"?")]
    [InlineData("No.7.1", "\"No.7\" has no phase \"1\"; it has 2")]
    [InlineData("pole.1", "bus \"pole\" has no load")]
    [InlineData("[Farm, Farm.2]", "different nodes")]
    [InlineData(".", "no load or bus")]
    public void A_place_that_the_feeder_lacks_is_explained(string node, string cause) =>
        Assert.Contains(cause, Assert.Single(Assert.Throws<InputException>(() => Read("", node)).Errors).Cause);

    [Fact]
    public void Base_load_is_the_mean_of_the_models_shapes_times_the_factor()
    {
        var load = Read("startHours: 9, loadFactor: [1, 0.5]").Scenario.BaseLoad;

        // The shape's points hold for the 3 hours on either side of 06:00, 12:00, 18:00 and midnight.
        Assert.Equal([2, 2, 2, 2], load.Kw(0).ToArray().Select(kw => Math.Round(kw, 6)));
        Assert.Equal([1, 1, 1, 0.5 * 3.5], load.Kw(1).ToArray().Select(kw => Math.Round(kw, 6)));
        Assert.Equal(0.5, load.Kvar(1)[0], 1e-9);
    }

    [Fact]
    public void A_forecast_replaces_a_load_and_keeps_its_power_factor_unless_told_otherwise()
    {
        var load = Read("loadFactor: 2, loads: [{ id: Farm.1.2, kw: [8, 4] }, { id: No.7, kw: -3, kvar: 1 }]").Scenario.BaseLoad;

        Assert.Equal([2, 2, 4, -3], load.Kw(1).ToArray());
        Assert.Equal([1, 1, 2, 1], load.Kvar(1).ToArray().Select(kvar => Math.Round(kvar, 6)));
    }

    [Fact]
    public void Limits_that_are_not_given_take_their_usual_values() =>
        Assert.Equal(new GridLimits(0.94, 1.06, 0.8), Read("maxVoltagePu: 1.06, maxLoading: 0.8").Limits);

    [Fact]
    public void Mistakes_in_the_scenario_and_in_its_feeder_are_listed_together()
    {
        folder.Write("grid/Master.dss", Feeder + "\nNew Line.third bus1=yard bus2=barn linecode=unknown");

        var errors = Assert.Throws<InputException>(() => Read("maxLoading: 0, nodes: []")).Errors;

        Assert.Equal(
            ["s.yaml:2", "s.yaml:2", "Master.dss:7"], errors.Select(error => $"{Path.GetFileName(error.File)}:{error.Line}"));
    }

    private FeederInput Read(string network, string node = "Farm") =>
        Assert.IsType<FeederInput>(ScenarioFile.Open(folder.Write("s.yaml", $$"""
        intervalHours: [6, 12]
        network: { feeder: grid\Master.dss, {{network}} }
        devices: [{ id: roof, type: pv, peakKw: 3, node: {{node}} }]
        """)));
}
