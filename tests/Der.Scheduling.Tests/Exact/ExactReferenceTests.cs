using System.Diagnostics;
using System.Globalization;
using Der.Scheduling.Files;

namespace Der.Scheduling.Tests.Exact;

public class ExactReferenceTests
{
    [Theory]
    [InlineData("ieee4.json")]
    [InlineData("64-devices-short.json")]
    [InlineData("320-devices-short.json")]
    [InlineData("320-devices-uneven.json")]
    [InlineData("320-devices-quarter-hours.json")]
    public async Task The_exact_plan_reaches_the_known_optimum_and_passes_the_independent_check(string name)
    {
        var cancellationToken = TestContext.Current.CancellationToken;
        var (path, python) = (Checkout.Shared($"cases/scheduler/{name}"), Checkout.Program("python3"));
        var row = File.ReadLines(Checkout.Shared("cases/scheduler/expected.csv")).Select(line => line.Split(','))
            .Single(cells => cells[0] == name);
        var expected = Array.ConvertAll(row[3..], cell => double.Parse(cell, CultureInfo.InvariantCulture));

        var plan = Scheduler.Solve(ScenarioFile.Read(path), new SolveOptions { Solver = SolverKind.Exact }, cancellationToken);

        Assert.Equal(SolverKind.Exact, plan.Solver);
        Assert.Equal(expected[0], plan.ShortfallKwh, 0.002);
        Assert.Equal(expected[1], plan.CurtailedKwh, 0.002);
        Assert.Equal(expected[2], plan.Objective, 1e-4 * expected[2]);
        Assert.True(plan.Bound >= expected[2] - 0.001);

        using var folder = new ScratchFolder();
        using var json = new StringWriter();
        PlanJson.Write(plan, json);
        string[] arguments = [Checkout.Shared("tools/check-plan"), path, folder.Write("plan.json", json.ToString())];
        using var check = Process.Start(new ProcessStartInfo(python, arguments) { RedirectStandardOutput = true })!;
        Assert.Contains("\"faults\": []", await check.StandardOutput.ReadToEndAsync(cancellationToken));
    }
}
