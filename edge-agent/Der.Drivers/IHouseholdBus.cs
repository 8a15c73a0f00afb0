namespace Der.Drivers;

/// <summary>The way by which the household, or its automation, sees the agent and overrides it.</summary>
public interface IHouseholdBus
{
    /// <summary>Call it before the bus runs. The handler gets a device's id and the text that was sent for it.</summary>
    void ListenForOverrides(Func<string, string, CancellationToken, Task> handle);

    Task ShowAsync(byte[] stateJson, CancellationToken cancellationToken);
}
