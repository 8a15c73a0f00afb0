using System.Globalization;
using System.Text.Json.Nodes;
using Der.Input;

namespace Der.Simulator.Tests;

public sealed class RunCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Scheduling_keeps_a_lane_within_its_limits_and_does_so_repeatably()
    {
        var (exitCode, output, _) = await RunAsync("--json", "--trace");

        Assert.Equal(0, exitCode);
        var result = JsonNode.Parse(output)!;
        Assert.True(Figure(result, "uncontrolled", "violationMinutes") > 0);
        Assert.Equal(0, Figure(result, "scheduled", "violationMinutes"));
        Assert.Equal(0, Figure(result, "scheduled", "missedDeadlines"));
        Assert.Equal(0, Figure(result, "scheduled", "shortfallKwh"));
        Assert.InRange(Figure(result, "scheduled", "deliveredKwh") / Figure(result, "uncontrolled", "deliveredKwh"), 0.95, 1.05);
        Assert.Equal(0, (int?)result["refusedMessages"]);

        // A header, and two days of three meters, twelve loads, one roof and one battery
        var trace = File.ReadAllLines(folder.PathOf("out/trace.csv"));
        Assert.Equal(1 + (2 * 1440 * 17), trace.Length);
        Assert.Contains(trace, row => row.Contains(",car,") && row.EndsWith(",Plan", StringComparison.Ordinal));

        Assert.Equal(output, (await RunAsync("--json")).Output);
    }

    [Fact]
    public async Task With_no_agents_the_runs_are_the_same_and_the_series_agree_with_the_figures()
    {
        var result = JsonNode.Parse((await RunAsync("--json", "--agent-share", "0")).Output)!;

        Assert.True(JsonNode.DeepEquals(result["uncontrolled"], result["scheduled"]));
        var rows = File.ReadAllLines(folder.PathOf("out/series.csv")).Select(row => row.Split(',')).ToArray();
        Assert.Equal(1 + 144, rows.Length);
        Assert.Equal("2026-01-12T12:00:00Z", rows[1][0]);
        Assert.Equal(Figure(result, "scheduled", "peakKw"), Numbers("scheduledKw").Max(), tolerance: 0.01);
        Assert.Equal(Figure(result, "scheduled", "violationMinutes"), 10 * Column("scheduledVerdict").Count("violation".Equals));
        var carKwh = (double)result["scheduled"]!["devices"]!["car"]!["deliveredKwh"]!;
        Assert.Equal(carKwh, Numbers("scheduledCarKw").Sum() / 6, tolerance: 0.05);

        IEnumerable<string> Column(string name) => rows.Skip(1).Select(row => row[Array.IndexOf(rows[0], name)]);

        IEnumerable<double> Numbers(string name) => Column(name).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture));
    }

    [Fact]
    public async Task Homes_with_no_device_at_all_still_get_a_table_and_a_report()
    {
        var scenario = folder.Write("bare.yaml", """
            { cars: &none { share: 0 }, heatPumps: *none, tanks: *none, dishwashers: *none, pv: *none, batteries: *none }
            """);

        var (exitCode, output, error) = await RunAsync("--scenario", scenario);

        Assert.Equal(0, exitCode);
        Assert.Contains("break no limit", output);
        Assert.Contains("100 %", error);
        var report = File.ReadAllText(folder.PathOf("out/report.html"));
        Assert.Contains("Lowest voltage (pu)", report);
        Assert.DoesNotContain("Coldest room", report);
    }

    [Fact]
    public async Task The_mistakes_of_both_files_are_listed_together()
    {
        var scenario = folder.Write("scenario.yaml", "season: monsoon");
        var feeder = folder.Write("wrong.dss", Feeders.LaneScript.Replace("length=0.1", "length=far"));

        var (exitCode, output, error) = await RunOnAsync(feeder, "--scenario", scenario);

        Assert.Equal((CommandRunner.BadInput, ""), (exitCode, output));
        Assert.Contains($"{scenario}:1:", error);
        Assert.Contains("wrong.dss:2:", error);
        Assert.False(Directory.Exists(folder.PathOf("out")));
    }

    [Theory]
    [InlineData("--days", "0")]
    [InlineData("--days", "1.5")]
    [InlineData("--seed", "abc")]
    [InlineData("--agent-share", "30")]
    [InlineData("--agent-share", "NaN")]
    public async Task A_wrong_option_is_named(string option, string value)
    {
        var (exitCode, _, error) = await RunAsync(option, value);

        Assert.Equal(CommandRunner.BadInput, exitCode);
        Assert.StartsWith($"{option} must be", error);
    }

    [Fact]
    public async Task An_output_folder_that_cannot_be_made_is_refused_before_the_run()
    {
        folder.Write("out", "a file is in the way");

        var (exitCode, _, error) = await RunAsync();

        Assert.Equal(CommandRunner.BadInput, exitCode);
        Assert.Contains("--out must be", error);
    }

    private static double Figure(JsonNode result, string run, string name) => (double)result[run]![name]!;

    private Task<(int ExitCode, string Output, string Error)> RunAsync(params string[] options) =>
        RunOnAsync(folder.Write("Master.dss", Feeders.LaneScript), options);

    private async Task<(int ExitCode, string Output, string Error)> RunOnAsync(string feeder, params string[] options)
    {
        using StringWriter output = new(), error = new();
        string[] arguments = ["run", "--feeder", feeder, "--out", folder.PathOf("out"), .. options];
        return (await SimulatorCommand.RunAsync(arguments, output, error), output.ToString(), error.ToString());
    }
}
