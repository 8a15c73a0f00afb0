using NodaTime;

namespace Der.Home.Settings;

public sealed record HomeSettings
{
    public required string Id { get; init; }

    /// <summary>The zone of the devices' ready-by times.</summary>
    public required DateTimeZone TimeZone { get; init; }

    /// <summary>What the main fuse carries, over all phases. Null if it is not to be guarded.</summary>
    public double? FuseKw { get; init; }

    /// <summary>When there is not room for all, and nothing else decides, those listed first are served first.</summary>
    public required IReadOnlyList<DeviceSettings> Devices { get; init; }
}
