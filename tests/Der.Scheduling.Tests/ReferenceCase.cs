using System.Diagnostics;
using System.Globalization;
using Der.Scheduling.Files;
using Der.Scheduling.Plans;

namespace Der.Scheduling.Tests;

/// <summary>One of the reference scenarios, with its known optimum or, for the large ones, that of its relaxation.</summary>
internal sealed record ReferenceCase(string Path, double ShortfallKwh, double CurtailedKwh, double Objective)
{
    public static ReferenceCase Named(string name)
    {
        var row = File.ReadLines(Checkout.Shared("cases/scheduler/expected.csv")).Select(line => line.Split(','))
            .Single(cells => cells[0] == name);
        var known = Array.ConvertAll(row[3..], cell => double.Parse(cell, CultureInfo.InvariantCulture));
        return new ReferenceCase(Checkout.Shared($"cases/scheduler/{name}"), known[0], known[1], known[2]);
    }

    public Plan Solve(SolverKind solver) =>
        Scheduler.Solve(ScenarioFile.Read(Path), new SolveOptions { Solver = solver }, TestContext.Current.CancellationToken);

    public async Task AssertPassesIndependentCheckAsync(Plan plan)
    {
        using var folder = new ScratchFolder();
        using var json = new StringWriter();
        PlanJson.Write(plan, json);
        string[] arguments = [Checkout.Shared("tools/check-plan"), Path, folder.Write("plan.json", json.ToString())];
        var start = new ProcessStartInfo(Checkout.Program("python3"), arguments) { RedirectStandardOutput = true };
        using var check = Process.Start(start)!;
        Assert.Contains("\"faults\": []", await check.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken));
    }
}
