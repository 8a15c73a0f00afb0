using Der.Home.Control;
using Der.Home.Devices;
using Der.Home.Metering;
using Der.Home.Settings;
using Der.Protocol;

namespace Der.Home;

/// <summary>
/// One home's agent without its clock, link or disk. Each step reads the drivers, decides, and writes.
/// It is not thread-safe: hand it messages between steps.
/// </summary>
public sealed class HomeAgent
{
    private readonly IPowerMeter meter;
    private readonly DevicePort[] ports;
    private readonly HomeController controller;
    private readonly Reporter reporter;
    private HomePlan? plan;
    private HomeLimits? limits;

    public HomeAgent(HomeSettings settings, HomeHardware hardware, HomeMemory? memory = null)
    {
        memory ??= new HomeMemory();
        (meter, plan, limits) = (hardware.Meter, memory.Plan, memory.Limits);
        ports = [.. settings.Devices.Select(device => new DevicePort(device, hardware))];
        controller = new HomeController(settings, memory, canThrottle: id => ports.First(port => port.Id == id).CanThrottle);
        reporter = new Reporter(settings, controller.Devices);
    }

    /// <summary>The versions that the agent holds.</summary>
    public Acknowledgement Acknowledgement => new() { Plan = plan?.Version, Limits = limits?.Version };

    public HomeMemory Memory => new()
    {
        Plan = plan,
        Limits = limits,
        ThermalModels = Remembered(device => device.Model),
        Jobs = Remembered(device => device.Job),
    };

    /// <returns>False for a repeated or older plan, which changes nothing but should still be acknowledged.</returns>
    public bool Receive(HomePlan received)
    {
        var isNewer = received.Version.IsNewerThan(plan?.Version);
        plan = isNewer ? received : plan;
        return isNewer;
    }

    /// <returns>False for repeated or older limits, which change nothing but should still be acknowledged.</returns>
    public bool Receive(HomeLimits received)
    {
        var isNewer = received.Version.IsNewerThan(limits?.Version);
        limits = isNewer ? received : limits;
        return isNewer;
    }

    /// <summary>Makes the next step report, as is needed when the link returns.</summary>
    public void RequestReport() => reporter.Request();

    /// <summary>Until this is called, a report's readings are repeated in the following reports.</summary>
    public void ConfirmDelivery(HomeReport report) => reporter.ConfirmDelivery(report);

    public async Task<HomeStep> StepAsync(Moment moment, CancellationToken cancellationToken)
    {
        var faults = new List<DriverFault>();
        var gridKw = TryRead("meter", () => meter.Power?.Kilowatts, faults);
        var readings = ports.Select(port => TryRead(port.Id, port.Read, faults)).ToArray();
        var snapshot = new HomeSnapshot(moment, gridKw, readings, plan, limits);

        var decisions = controller.Decide(snapshot);
        var report = reporter.Step(snapshot);

        // Reductions go first, so that the home never draws the old load and the new one together.
        var order = Enumerable.Range(0, ports.Length)
            .OrderBy(index => (decisions[index].Setpoint?.Kilowatts ?? double.MaxValue) > (readings[index].PowerKw ?? 0));
        foreach (var index in order)
        {
            await TryWriteAsync(ports[index], decisions[index].Setpoint, faults, cancellationToken);
        }

        return new HomeStep(decisions, report) { Faults = faults };
    }

    /// <summary>Hands every device back to its own control. Call it on every exit.</summary>
    public async Task<IReadOnlyList<DriverFault>> ReleaseAsync(CancellationToken cancellationToken)
    {
        var faults = new List<DriverFault>();
        foreach (var (port, device) in ports.Zip(controller.Devices))
        {
            await TryWriteAsync(port, device.UnattendedSetpoint, faults, cancellationToken);
        }

        return faults;
    }

    // A driver can fail in any way, and the other devices must still be controlled.
    private static T? TryRead<T>(string id, Func<T> read, List<DriverFault> faults)
    {
        try
        {
            return read();
        }
        catch (Exception cause)
        {
            faults.Add(new DriverFault(id, cause));
            return default;
        }
    }

    private static async Task TryWriteAsync(DevicePort port, Power? setpoint, List<DriverFault> faults, CancellationToken token)
    {
        try
        {
            await port.WriteAsync(setpoint, token);
        }
        catch (Exception cause) when (!token.IsCancellationRequested)
        {
            faults.Add(new DriverFault(port.Id, cause));
        }
    }

    private Dictionary<string, T> Remembered<T>(Func<DeviceController, T?> part)
        where T : class
    {
        var parts = new Dictionary<string, T>();
        foreach (var device in controller.Devices)
        {
            if (part(device) is { } value)
            {
                parts[device.Id] = value;
            }
        }

        return parts;
    }
}
