using System.CommandLine;
using Der.Input;

namespace Der.Cli;

internal static class DerCommand
{
    public static Task<int> RunAsync(string[] arguments, TextWriter output, TextWriter error)
    {
        var root = new RootCommand("Plans flexible devices within the limits of the local grid.");
        return CommandRunner.RunAsync(root, arguments, output, error);
    }
}
