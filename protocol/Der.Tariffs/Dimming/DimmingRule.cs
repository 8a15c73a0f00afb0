namespace Der.Tariffs;

public enum DimmableKind
{
    Charger,

    /// <summary>Its rating includes the backup heater.</summary>
    HeatPump,

    Cooling,
    Battery,
}

public readonly record struct DimmableDevice(DimmableKind Kind, double RatingKw);

/// <summary>The draw that a DSO must leave to controllable devices. The defaults are those of the ruling BK6-22-300.</summary>
public sealed record DimmingRule
{
    /// <summary>What a device keeps. Only devices rated above this are controllable.</summary>
    public double DeviceKw { get; init; } = 4.2;

    /// <summary>Heat pumps or cooling rated above this keep <see cref="LargeShare"/> of their rating instead.</summary>
    public double LargeAboveKw { get; init; } = 11;

    public double LargeShare { get; init; } = 0.4;

    /// <summary>For two devices, three, and so on. The last holds for any more.</summary>
    public IReadOnlyList<double> Simultaneity { get; init; } = [0.8, 0.75, 0.7, 0.65, 0.6, 0.55, 0.5, 0.45];

    /// <summary>
    /// What the devices share behind an energy manager. Null if none is controllable, so nothing may be dimmed.
    /// </summary>
    public double? FloorKw(IEnumerable<DimmableDevice> devices)
    {
        var controllable = Controllable(devices);
        if (controllable.Count <= 1)
        {
            return controllable.Count == 0 ? null : DirectFloorKw(controllable[0]);
        }

        var others = controllable.Count - 1;
        var simultaneity = Simultaneity[Math.Min(others, Simultaneity.Count) - 1];
        return Math.Round(controllable.Max(DirectFloorKw) + (others * simultaneity * DeviceKw), 9);
    }

    /// <summary>What one of the <see cref="Controllable"/> devices keeps when the DSO controls it directly.</summary>
    public double DirectFloorKw(DimmableDevice device) =>
        IsSummed(device) && device.RatingKw > LargeAboveKw ? LargeShare * device.RatingKw : DeviceKw;

    /// <summary>The devices that may be dimmed. A connection's heat pumps count as one, and so do its coolers.</summary>
    public IReadOnlyList<DimmableDevice> Controllable(IEnumerable<DimmableDevice> devices)
    {
        var bySumming = devices.ToLookup(IsSummed);
        var summed = bySumming[true]
            .GroupBy(device => device.Kind)
            .Select(kind => new DimmableDevice(kind.Key, Math.Round(kind.Sum(device => device.RatingKw), 9)));
        return [.. bySumming[false].Concat(summed).Where(device => device.RatingKw > DeviceKw)];
    }

    private static bool IsSummed(DimmableDevice device) => device.Kind is DimmableKind.HeatPump or DimmableKind.Cooling;
}
