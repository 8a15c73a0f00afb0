using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Der.Protocol;

/// <summary>The classes of device that section 14a EnWG tells apart.</summary>
public enum DeviceClass
{
    Charger = 1,
    HeatPump = 2,
    SpaceCooling = 3,
    Battery = 4,
    Other = 5,
}

public sealed record InstalledDevice
{
    [Id]
    public required string Id { get; init; }

    public required DeviceClass Class { get; init; }

    [Description("The most that it can draw.")]
    [Range(0, Bounds.MaxKw)]
    public required double RatedKw { get; init; }
}
