using System.CommandLine;
using Der.Input;

namespace Der.Simulator;

internal static class SimulatorCommand
{
    public static Task<int> RunAsync(string[] arguments, TextWriter output, TextWriter error)
    {
        var root = new RootCommand("Runs Der's agents and scheduler against simulated homes on a simulated feeder.");
        return CommandRunner.RunAsync(root, arguments, output, error);
    }
}
