using Der.Grid.Benchmarks;
using Der.Input;

if (args is not [var folder, ..] || folder.StartsWith('-') || args.Length > 2)
{
    Console.WriteLine("""
        Times the reader, the power flow and the linearisation on the public test feeders.

        Usage: Der.Grid.Benchmarks FOLDER [FILTER]
          FOLDER  holds european-lv/ and ieee8500/
          FILTER  runs only the cases whose names contain this text
        """);
    return args is ["--help" or "-h"] ? 0 : CommandRunner.BadInput;
}

try
{
    Console.WriteLine($"{"Case",-58} {"First ms",9} {"Warm ms",9} {"MB",7} {"OpenDSS ms",11} {"Speed-up",9}");
    foreach (var benchmark in Cases.All(folder).Where(benchmark => benchmark.Name.Contains(args.ElementAtOrDefault(1) ?? "")))
    {
        var (firstMs, warmMs, megabytes) = benchmark.Measure();
        Console.WriteLine(
            $"{benchmark.Name,-58} {firstMs,9:0.0} {warmMs,9:0.0} {megabytes,7:0.0} {benchmark.OpenDssMs,11:0} "
            + $"{benchmark.OpenDssMs / warmMs,9:0.0}");
    }

    return 0;
}
catch (InputException exception)
{
    Console.Error.WriteLine(exception.Message);
    return CommandRunner.BadInput;
}
