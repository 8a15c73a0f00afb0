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
    HomeLimits? Limits);
