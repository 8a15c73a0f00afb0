using System.Runtime.InteropServices;

namespace Der.Hosting.Running;

/// <summary>Makes a closed terminal and Ctrl-\ stop a program as cleanly as Ctrl-C and SIGTERM do.</summary>
public sealed class StopSignals : IDisposable
{
    private readonly CancellationTokenSource stop;
    private readonly PosixSignalRegistration[] registrations;

    public StopSignals(CancellationToken commandLine)
    {
        stop = CancellationTokenSource.CreateLinkedTokenSource(commandLine);
        registrations =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGHUP, Stop),
            PosixSignalRegistration.Create(PosixSignal.SIGQUIT, Stop),
        ];
    }

    public CancellationToken Token => stop.Token;

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        stop.Dispose();
    }

    private void Stop(PosixSignalContext signal)
    {
        signal.Cancel = true;
        stop.Cancel();
    }
}
