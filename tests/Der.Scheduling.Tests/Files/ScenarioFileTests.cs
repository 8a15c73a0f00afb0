using Der.Input;
using Der.Input.Documents;
using Der.Scheduling.Files;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Tests.Files;

public class ScenarioFileTests
{
    private const string Grid = """
        intervalHours: [0.5, 1]
        network:
          minVoltagePu: 0.9
          maxVoltagePu: 1.1
          nodes:
            - { id: b, parent: source, dropPuPerKw: 0.002, limitKw: 9, importLimitKw: [4, null], baseLoadKw: [1, 2] }
            - { id: a, parent: source, dropPuPerKw: 0.001, coupling: [{ node: b, dropPuPerKw: -0.0003 }], minVoltagePu: 0.95 }
            - { id: source, voltagePu: 1.02 }

        """;

    [Fact]
    public void Nodes_may_come_in_any_order_and_keep_their_references()
    {
        var scenario = Read(Grid + "devices: [{ id: roof, type: pv, node: [a, b], peakKw: 4 }]");

        var nodes = scenario.Network.Nodes;
        Assert.Equal(["source", "b", "a"], nodes.Select(node => node.Id));
        Assert.Equal([2, 1], scenario.Devices[0].Nodes);
        Assert.Equal(new(Node: 1, DropPuPerKw: -0.0003), Assert.Single(nodes[2].Coupling));
        Assert.Equal(
            [4, double.PositiveInfinity, 9], [nodes[1].ImportLimitKw[0], nodes[1].ImportLimitKw[1], nodes[1].ExportLimitKw[1]]);
        Assert.Equal([2, 0.95], [nodes[1].BaseLoadKw[1], nodes[2].MinVoltagePu!.Value[0]]);
    }

    [Fact]
    public void Every_live_field_reaches_its_device()
    {
        var scenario = Read(Grid + """
            wearPerKwh: 0.2
            priceWeight: 30
            homes: [{ id: h, baseLoadKw: 1, importLimitKw: 9, exportLimitKw: 3, pricePerKwh: 0.4, pastShortfallKwh: 2 }]
            devices:
              - { id: car, type: ev, node: a, home: h, maxKw: 7, fastKw: 11, minKw: 1.4, neededKwh: 10, capacityKwh: 60,
                  deadlineHours: 8, waitedHours: 1, latestStartHours: 5, availableHours: 2, marginHours: 0.5, override: true,
                  stayOffHours: 0.1, preferredKw: 3, departureCostPerKwh: 0.25 }
              - { id: washer, type: appliance, node: a, running: true, deadlineHours: -1, profile: [{ hours: 0.5, kw: 2 }] }
              - { id: tank, type: waterHeater, node: a, maxKw: 3, neededKwh: 1, capacityKwh: 8, lossKw: 0.1, deadlineHours: 3,
                  hygieneKwh: 2, stayOnHours: 0.2 }
              - { id: room, type: thermostat, node: a, maxKw: 2, neededKwh: 3, capacityKwh: 2, floorKwh: 5, lossKw: [1, 1.5] }
              - { id: battery, type: battery, node: a, maxKw: 3, dischargeKw: 4, neededKwh: 5, capacityKwh: 10, reserveKwh: 2,
                  headroomKwh: 1, chargeEfficiency: 0.9, dischargeEfficiency: 0.8, endNeededKwh: 6 }
              - { id: roof, type: pv, node: a, peakKw: 4, pvFactor: 0.5, curtailable: no }
            """);

        var devices = scenario.Devices;
        Assert.True(scenario is { WearPerKwh: 0.2, PriceWeight: 30 });
        Assert.Equal(
            new Home { Id = "h", BaseLoadKw = 1, ImportLimitKw = 9, ExportLimitKw = 3, PricePerKwh = 0.4, PastShortfallKwh = 2 },
            Assert.Single(scenario.Homes));
        Assert.True(
            devices[0] is Car { Home: 0, FastKw: 11, MinKw: 1.4, WaitedHours: 1, LatestStartHours: 5, AvailableHours: 2 });
        Assert.True(devices[0] is Car { MarginHours: 0.5, Override: true, StayOffHours: 0.1, DepartureCostPerKwh: 0.25 });
        Assert.Equal(3, devices[0].PreferredKw!.Value[1]);
        Assert.True(devices[1] is Appliance { Running: true, MaxKw: 2, NeededKwh: 1, Profile: [{ Hours: 0.5, Kw: 2 }] });
        Assert.True(devices[2] is WaterHeater { HygieneKwh: 2, StayOnHours: 0.2 });
        Assert.True(devices[3] is Thermostat { FloorKwh: 5 } room && room.LossKw[1] == 1.5);
        Assert.True(devices[4] is Battery { DischargeKw: 4, ReserveKwh: 2, HeadroomKwh: 1, EndNeededKwh: 6 });
        Assert.True(devices[4] is Battery { ChargeEfficiency: 0.9, DischargeEfficiency: 0.8 });
        Assert.True(devices[5] is Pv { Curtailable: false, Factor: { } factor } && factor[0] == 0.5);
    }

    [Fact]
    public void Every_mistake_is_listed_with_its_line()
    {
        var errors = ErrorsOf("""
            intervalHours: [1, 0]
            pvFactor: [1, 1, 1]
            network:
              minVoltagePu: 1.1
              maxVoltagePu: 0.9
              nodes:
                - { id: source }
                - { id: left, parent: right, dropPuPerKw: 0.001 }
                - { id: right, parent: left, dropPuPerKw: 0.001, voltagePu: 1 }
                - { id: left, parent: sorce, dropPuPerKw: 0.001 }
            devices:
              - { id: a, type: car, node: left, maxKw: 7 }
              - { id: a, type: pv, node: [left, left], peakKw: -1 }
              - { id: b, type: ev, node: left, home: h, maxKw: 7, minKw: 8, neededKwh: 9, capacityKwh: 5, deadline: 8 }
            """);

        (int Line, string Cause)[] expected =
        [
            (1, "intervalHours[1]: must be from"),
            (2, "has 3 values for 2 intervals"),
            (4, "must be below maxVoltagePu"),
            (7, "needs a parent, or a voltagePu"),
            (8, "the parents form a loop"),
            (9, "but not both"),
            (10, "another node already has the id \"left\""),
            (10, "there is no node \"sorce\"; did you mean \"source\"?"),
            (12, "must be one of appliance, ev,"),
            (13, "another device already has the id \"a\""),
            (13, "from 1 to 3 different nodes"),
            (13, "peakKw: must be from 0"),
            (14, "\"deadlineHours\" is missing"),
            (14, "there is no home \"h\""),
            (14, "minKw: must be at most maxKw"),
            (14, "neededKwh: must be at most capacityKwh"),
            (14, "did you mean \"deadlineHours\"?"),
        ];
        Assert.Equal(expected.Select(error => (int?)error.Line), errors.Select(error => error.Line));
        Assert.All(expected.Zip(errors), pair => Assert.Contains(pair.First.Cause, pair.Second.Cause));
    }

    [Theory]
    [InlineData("[]", "at least one interval")]
    [InlineData("1", "must be a list")]
    public void Wrong_intervals_are_one_error_however_many_series_follow(string intervals, string cause) =>
        Assert.Contains(cause, Assert.Single(ErrorsOf(Grid.Replace("[0.5, 1]", intervals) + "devices: []")).Cause);

    [Fact]
    public void A_scenario_too_large_for_memory_is_refused_before_it_is_built()
    {
        var intervals = string.Join(',', Enumerable.Repeat(1, 2000));
        var devices = string.Join(',', Enumerable.Repeat("{}", 40_000));

        var errors = ErrorsOf(Grid.Replace("[0.5, 1]", $"[{intervals}]") + $"devices: [{devices}]");

        Assert.Contains(errors, error => error.Cause.Contains("split the zone"));
    }

    private static Scenario Read(string yaml) =>
        Assert.IsType<LinearInput>(ScenarioFile.Open(Document.Parse(yaml, "s.yaml"))).Scenario;

    private static IReadOnlyList<InputError> ErrorsOf(string yaml) => Assert.Throws<InputException>(() => Read(yaml)).Errors;
}
