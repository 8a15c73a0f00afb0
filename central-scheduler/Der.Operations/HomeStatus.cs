using Der.Protocol;

namespace Der.Operations;

/// <summary>A home's entry in the device register.</summary>
/// <param name="IsReachable">It has reported lately and has not gone offline since, so its devices are planned.</param>
public sealed record HomeStatus(
    string Id,
    bool IsReachable,
    HomeReport? Report,
    Acknowledgement? Acknowledgement,
    HomePlan? Plan,
    HomeLimits? Limits)
{
    /// <summary>The branch of the feeder that supplies it.</summary>
    public required string Radial { get; init; }

    /// <summary>What its cap on hours off supply leaves. Null if it takes no part in dispatch.</summary>
    public double? DispatchHoursLeft { get; init; }
}
