namespace Der.Home.Metering;

/// <summary>Follows one of the meter's counters, and tells its glitches from a new meter.</summary>
/// <param name="highestKw">More than this cannot have passed the fuse.</param>
internal sealed class EnergyRegister(RegisterMark? remembered, double highestKw)
{
    private const double CoarsestStepKwh = 0.1;
    private const int RisesOfANewMeter = 2;
    private const double LargestCutShare = 0.1;
    private const double LargestDebtKwh = 1;
    private static readonly TimeSpan CatchUpTime = TimeSpan.FromMinutes(2);

    private RegisterMark? stranger;
    private int strangerRises;
    private double owedKwh;

    public RegisterMark? Mark { get; private set; } = remembered;

    public DateTimeOffset? ReplacedAt { get; private set; }

    /// <summary>Takes energy counted from power, and gives it as corrected, little by little, by the register.</summary>
    public double Count(double kwh, TimeSpan duration)
    {
        Mark = Mark is null ? null : Mark with { CountedKwh = Mark.CountedKwh + kwh };
        var dueKwh = owedKwh * Math.Min(1, duration / CatchUpTime);
        var correctionKwh = Math.Clamp(dueKwh, -LargestCutShare * kwh, Math.Max(0, (highestKw * duration.TotalHours) - kwh));
        owedKwh -= correctionKwh;
        return kwh + correctionKwh;
    }

    public void Owe(double kwh) => owedKwh = Math.Max(-LargestDebtKwh, owedKwh + kwh);

    public void Shift(TimeSpan jump) => (Mark, stranger) = (Mark is null ? null : Mark with { At = Mark.At + jump }, null);

    public void Forget() => Mark = null;

    /// <returns>By how much it has risen beyond what was counted. Null unless it has risen believably.</returns>
    public double? Read(double? value, DateTimeOffset now)
    {
        if (value is not { } kwh)
        {
            return null;
        }

        var (last, read) = (Mark ??= new RegisterMark(kwh, now, 0), new RegisterMark(kwh, now, 0));
        if (kwh == last.Kwh || CanFollow(last, read))
        {
            (Mark, stranger) = (kwh == last.Kwh ? last : read, null);
            return kwh == last.Kwh ? null : kwh - last.Kwh - last.CountedKwh;
        }

        if (kwh != stranger?.Kwh)
        {
            strangerRises = stranger is not null && CanFollow(stranger, read) ? strangerRises + 1 : 0;
            stranger = read;
        }

        if (strangerRises == RisesOfANewMeter)
        {
            (Mark, stranger, strangerRises, ReplacedAt) = (read, null, 0, now);
        }

        return null;
    }

    private bool CanFollow(RegisterMark earlier, RegisterMark later) =>
        later.Kwh > earlier.Kwh && later.Kwh - earlier.Kwh <= CoarsestStepKwh + (highestKw * (later.At - earlier.At).TotalHours);
}
