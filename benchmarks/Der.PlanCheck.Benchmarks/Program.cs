using System.CommandLine;
using Der.Grid;
using Der.Grid.Linear;
using Der.Input;
using Der.Scheduling;
using Der.Scheduling.Checking;
using Der.Scheduling.Tests.Checking;

var masters = new Argument<string[]>("FEEDERS") { Description = "Feeder files", Arity = ArgumentArity.OneOrMore };
var devicesPerLoad = Number("--devices-per-load", "Devices at each of the feeder's loads", 16);
var firstSeed = Number("--first-seed", "The first scenario's seed", 1);
var seeds = Number("--seeds", "How many scenarios to draw for each feeder", 3);
var hours = Number("--hours", "One-hour intervals to plan", 48);
var peakShare = Number("--peak-share", "The evening peak of loads without a shape, as a share of the model's power", 1.0);
var pvKw = Number("--pv-kw", "The mean peak power of PV", 3.0);
var minVoltage = Number("--min-voltage", "In pu", 0.94);
var maxVoltage = Number("--max-voltage", "In pu", 1.10);
var solver = new Option<SolverKind>("--solver");
var skipBaseline = new Option<bool>("--no-baseline") { Description = "Leave out the plan made on the linear network alone" };
var root = new RootCommand("""
    Plans congested feeders and audits each final plan by a power flow of its own. A plan passes if it breaks no limit that the
    base load keeps, and every limit that it blames for a shortfall is within 2 % of binding.
    """)
{
    masters, devicesPerLoad, firstSeed, seeds, hours, peakShare, pvKw, minVoltage, maxVoltage, solver, skipBaseline,
};
root.SetAction((parsed, cancellationToken) => Task.Run(() => Run(parsed, cancellationToken), cancellationToken));
return await CommandRunner.RunAsync(root, args, Console.Out, Console.Error);

static Option<T> Number<T>(string name, string description, T usual) =>
    new(name) { Description = description, DefaultValueFactory = _ => usual };

int Run(ParseResult parsed, CancellationToken cancellationToken)
{
    var limits = new GridLimits(parsed.GetValue(minVoltage), parsed.GetValue(maxVoltage));
    var options = new SolveOptions { Solver = parsed.GetValue(solver) };
    double[] intervalHours = [.. Enumerable.Repeat(1.0, parsed.GetValue(hours))];
    var allPass = true;
    Console.WriteLine(
        "| Feeder | Seed | Devices | New breaches unchecked | Rounds | CPU s | New breaches | Base breaches | Left " +
        "| Most added | Shortfall kWh | Unexplained | Most room | Passes |");
    Console.WriteLine($"{string.Concat(Enumerable.Repeat("| --- ", 14))}|");
    foreach (var master in parsed.GetRequiredValue(masters))
    {
        var feeder = FeederFile.Read(master);
        var scheduler = new FeederScheduler(feeder, limits);
        foreach (var seed in Enumerable.Range(parsed.GetValue(firstSeed), parsed.GetValue(seeds)))
        {
            var scenario = new CongestedFeeder(seed, parsed.GetValue(devicesPerLoad), intervalHours)
            {
                PeakShare = parsed.GetValue(peakShare),
                PvPeakKw = parsed.GetValue(pvKw),
            }.On(feeder);
            var baseline = parsed.GetValue(skipBaseline)
                ? null
                : new Audit(feeder, limits, scenario, Scheduler.Solve(scheduler.Linearise(scenario), options, cancellationToken));

            var before = Environment.CpuUsage.TotalTime;
            var result = scheduler.Solve(scenario, options, cancellationToken);
            var cpu = Environment.CpuUsage.TotalTime - before;
            var audit = new Audit(feeder, limits, scenario, result.Plan);
            allPass &= audit.Passes;
            Console.WriteLine(
                $"| {feeder.Name} | {seed} | {scenario.Devices.Count:N0} | {baseline?.NewBreaches:N0} | {result.Rounds} " +
                $"| {cpu.TotalSeconds:0.0} | {audit.NewBreaches:N0} | {audit.BaseBreaches:N0} | {audit.RemainingBreaches:N0} " +
                $"| {audit.MostAdded:P1} | {result.Plan.ShortfallKwh:N1} | {audit.UnexplainedKwh:N2} " +
                $"| {audit.MostRoom:P1} | {(audit.Passes ? "yes" : "NO")} |");
        }
    }

    return allPass ? 0 : CommandRunner.Failed;
}
