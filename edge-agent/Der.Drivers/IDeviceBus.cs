namespace Der.Drivers;

/// <summary>A connection that drivers share. It starts before control does, and stops after the devices are released.</summary>
public interface IDeviceBus
{
    /// <summary>Completes once every sensor has been heard, which may be never.</summary>
    Task Ready { get; }

    Task RunAsync(CancellationToken cancellationToken);
}
