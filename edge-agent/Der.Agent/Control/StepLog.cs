using Der.Home;
using Der.Hosting.Running;
using Microsoft.Extensions.Logging;

namespace Der.Agent.Control;

/// <summary>Logs what has changed from step to step, and nothing that has not.</summary>
internal sealed class StepLog(ILogger logger)
{
    // Reasons can flicker with the meter, and so can a battery between charging and discharging.
    private static readonly TimeSpan LeastGap = TimeSpan.FromMinutes(1);

    private readonly Dictionary<string, Logged> devices = [];
    private readonly HashSet<string> failing = [];
    private bool hasFailed;

    public void Note(HomeStep step, TimeSpan uptime)
    {
        if (hasFailed)
        {
            hasFailed = false;
            logger.StepRecovered();
        }

        foreach (var decision in step.Decisions)
        {
            Note(decision, uptime);
        }

        foreach (var fault in step.Faults.Where(fault => failing.Add(fault.DeviceId)))
        {
            logger.DriverFailed(fault.DeviceId, LogGate.Printable(fault.Cause.Message));
        }

        foreach (var recovered in failing.Except(step.Faults.Select(fault => fault.DeviceId)).ToArray())
        {
            failing.Remove(recovered);
            logger.DriverRecovered(recovered);
        }
    }

    public void NoteFailure(Exception cause)
    {
        if (!hasFailed)
        {
            hasFailed = true;
            logger.StepFailed(cause);
        }
    }

    public void NoteStop(IReadOnlyList<DriverFault> faults, int deviceCount)
    {
        foreach (var fault in faults)
        {
            logger.ReleaseFailed(fault.DeviceId, LogGate.Printable(fault.Cause.Message));
        }

        logger.Stopped(deviceCount - faults.Count, deviceCount);
    }

    private static string Describe(Decision decision) => decision.Setpoint?.Kilowatts switch
    {
        null => "left to itself",
        0 => "off",
        var kw => $"set to {kw:0.0#} kW",
    };

    private void Note(Decision decision, TimeSpan uptime)
    {
        var direction = decision.Setpoint is { } setpoint ? Math.Sign(setpoint.Kilowatts) : (int?)null;
        var last = devices.GetValueOrDefault(decision.DeviceId);
        var isNewReason = last?.Reason != decision.Reason;
        var isSwitched = last?.Direction != direction;
        if (last is null || (isNewReason && isSwitched) || ((isNewReason || isSwitched) && uptime - last.Uptime >= LeastGap))
        {
            devices[decision.DeviceId] = new Logged(direction, decision.Reason, uptime);
            var state = Describe(decision);
            logger.DeviceChanged(decision.DeviceId, state, decision.Reason);
        }
    }

    private sealed record Logged(int? Direction, Reason Reason, TimeSpan Uptime);
}
