using System.CommandLine;

namespace Der.Input;

/// <summary>Runs a program's command line, so that all of Der's programs fail and stop in the same way.</summary>
public static class CommandRunner
{
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    /// <summary>
    /// Commands write results to <paramref name="output"/>, and progress and errors to <paramref name="error"/>.
    /// </summary>
    public static async Task<int> RunAsync(RootCommand root, string[] arguments, TextWriter output, TextWriter error)
    {
        var parsed = root.Parse(arguments);
        if (parsed.Errors.Count > 0)
        {
            foreach (var mistake in parsed.Errors)
            {
                await error.WriteLineAsync(mistake.Message);
            }

            await error.WriteLineAsync("Add --help to see the commands and options.");
            return BadInput;
        }

        var configuration = new InvocationConfiguration
        {
            Output = output,
            Error = error,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = TimeSpan.FromSeconds(15),
        };

        try
        {
            return await parsed.InvokeAsync(configuration);
        }
        catch (InputException exception)
        {
            await error.WriteLineAsync(exception.Message);
            return BadInput;
        }
        catch (OperationCanceledException)
        {
            return Interrupted;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            await error.WriteLineAsync(exception.Message);
            return Failed;
        }
    }
}
