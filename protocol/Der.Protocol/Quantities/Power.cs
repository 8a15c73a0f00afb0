namespace Der.Protocol;

/// <summary>Active power. Positive is consumed, negative is produced. The default is zero.</summary>
public readonly record struct Power
{
    private Power(double kilowatts)
    {
        if (!double.IsFinite(kilowatts))
        {
            throw new ArgumentOutOfRangeException(nameof(kilowatts), kilowatts, "Power must be a finite number.");
        }

        Kilowatts = kilowatts;
    }

    public static Power Zero => default;

    public double Kilowatts { get; }

    public double Watts => Kilowatts * 1000;

    public static Power FromKilowatts(double kilowatts) => new(kilowatts);

    public static Power FromWatts(double watts) => new(watts / 1000);
}
