using Der.Grid.Linear;
using Der.Input;
using Der.Simulator.Outdoors;
using Der.Simulator.Scenarios;

namespace Der.Simulator.Tests;

public sealed class ScenarioFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_example_that_writes_out_the_defaults_has_the_defaults()
    {
        var read = ScenarioFile.Read(Checkout.PathOf("examples/simulations/electrified-winter.yaml"));

        var usual = new Scenario();
        Assert.Equal(usual.Pv.Share, read.Pv.Share, 3);
        Assert.Empty(read.Faults);
        Assert.Equal(usual, read with { Pv = read.Pv with { Share = usual.Pv.Share }, Faults = usual.Faults });
    }

    [Fact]
    public void Every_example_can_be_read()
    {
        var paths = Directory.GetFiles(Checkout.PathOf("examples/simulations"));

        Assert.NotEmpty(paths);
        Assert.All(paths, path => Assert.Null(Record.Exception(() => ScenarioFile.Read(path))));
    }

    [Fact]
    public void What_a_file_leaves_out_keeps_its_default()
    {
        var scenario = ScenarioFile.Read(folder.Write("scenario.json", """
            {
              "season": "summer",
              "cars": { "powerKw": 11 },
              "limits": { "minVoltagePu": 0.9 },
              "faults": [{ "kind": "link-lost", "afterHours": 1.5, "forHours": 2, "share": 0.5 }]
            }
            """));

        Assert.Equal(Season.Summer, scenario.Season);
        Assert.Equal(new CarMix(PowerKw: 11), scenario.Cars);
        Assert.Equal(new GridLimits(MinVoltagePu: 0.9), scenario.Limits);
        Assert.Equal([new Fault(FaultKind.LinkLost, TimeSpan.FromMinutes(90), TimeSpan.FromHours(2), 0.5)], scenario.Faults);
    }

    [Fact]
    public void Every_mistake_is_listed_with_its_line()
    {
        var path = folder.Write("scenario.yaml", """
            season: wintr
            agentShare: 30
            cars: { minKwhPerNight: 30 }
            heatPump: { share: 1 }
            limits: { minVoltagePu: 1.09 }
            faults:
              - { kind: serverDown, afterHours: 1, share: 0.5 }
              - { kind: linkLost }
            """);

        var errors = Assert.Throws<InputException>(() => ScenarioFile.Read(path)).Errors;

        Assert.Equal([1, 2, 3, 4, 5, 7, 8], errors.Select(error => error.Line));
        string[] causes = ["\"winter\"", "from 0 to 1", "maxKwhPerNight", "\"heatPumps\"", "no room", "no share", "afterHours"];
        Assert.All(errors.Zip(causes), pair => Assert.Contains(pair.Second, pair.First.Cause));
    }
}
