using Der.Protocol;

namespace Der.Home;

/// <summary>What an agent must still know after a restart. Devices are keyed by id.</summary>
public sealed record HomeMemory
{
    public HomeLimits? Limits { get; init; }

    public HomePlan? Plan { get; init; }

    public IReadOnlyDictionary<string, ThermalModel> ThermalModels { get; init; } = new Dictionary<string, ThermalModel>();

    public IReadOnlyDictionary<string, JobTimes> Jobs { get; init; } = new Dictionary<string, JobTimes>();
}

/// <summary>What has been learned about a heater or cooler. Energies are electric.</summary>
public sealed record ThermalModel(double MaxKw, double KwhPerKelvin, double LossKw);

/// <summary>Fixed when a job arises, so that replanning does not move its time value.</summary>
public sealed record JobTimes(DateTimeOffset RegisteredAt, DateTimeOffset LatestStart, DateTimeOffset Deadline);
