using Der.Home.Control;

namespace Der.Home.Thermal;

/// <summary>
/// Learns a heater from how fast its level rises while it is on and falls while it is off. Over one whole cycle this gives
/// Zhang's figures (2016, chapter 6); rates also serve for the partial cycles that are all there is under a plan.
/// The level is the temperature, or its negative for a cooler.
/// </summary>
/// <param name="lossMemory">How far back the loss is averaged.</param>
internal sealed class ThermalLearner(double bandK, TimeSpan lossMemory, ThermalModel? remembered)
{
    private const double StandbyKw = 0.02;
    private const int CyclesKept = 5;

    // Shares of the band: the least movement that gives a fair rate, and the sudden fall that means a draw or an open door.
    private const double TellingShare = 0.3;
    private const double DisturbanceShare = 0.08;
    private static readonly TimeSpan SamplePeriod = TimeSpan.FromMinutes(1);

    private readonly RunningMean meanKw = new(lossMemory);
    private readonly RunningMean meanRiseKPerHour = new(lossMemory);
    private readonly double? rememberedLossKw = remembered?.LossKw;
    private readonly Queue<(double MaxKw, double KwhPerKelvin)> cycles =
        new(remembered is null ? [] : [(remembered.MaxKw, remembered.KwhPerKelvin)]);

    private Stretch sample;
    private Stretch stretch;
    private Stretch? lastOn;
    private Stretch? lastOff;
    private double? lastLevel;
    private TimeSpan observed;

    /// <summary>Null until it has been seen both on and off for long enough.</summary>
    public ThermalModel? Model { get; private set; } = remembered;

    /// <summary>Its power when on, as far as that is known.</summary>
    public double RatedKw => Model?.MaxKw ?? PeakKw;

    private double PeakKw { get; set; }

    public bool IsOnAt(double powerKw) => powerKw > Math.Max(StandbyKw, 0.2 * RatedKw);

    /// <summary>A missing measurement ends the stretch, since what happened meanwhile is unknown.</summary>
    public void Observe(double? level, double? powerKw, TimeSpan elapsed)
    {
        var rise = level - lastLevel;
        lastLevel = powerKw is null ? null : level;
        PeakKw = Math.Max(PeakKw, powerKw ?? 0);
        if (rise is not { } riseK || powerKw is not { } kw)
        {
            sample = default;
            EndStretch();
            return;
        }

        var isOn = IsOnAt(kw);
        if (isOn != sample.IsOn || isOn != stretch.IsOn)
        {
            TakeSample();
            EndStretch();
            (sample, stretch) = (new Stretch { IsOn = isOn }, new Stretch { IsOn = isOn });
        }

        sample = sample.Then(new Stretch(isOn, elapsed, riseK, kw * elapsed.TotalHours));
        if (sample.Duration >= SamplePeriod)
        {
            TakeSample();
        }
    }

    private void TakeSample()
    {
        if (sample.Duration <= TimeSpan.Zero)
        {
            return;
        }

        meanKw.Add(sample.MeanKw, sample.Duration);
        meanRiseKPerHour.Add(sample.RiseKPerHour, sample.Duration);
        observed += sample.Duration;
        if (sample.RiseK < -DisturbanceShare * bandK)
        {
            EndStretch();
        }
        else
        {
            stretch = stretch.Then(sample);
        }

        sample = new Stretch { IsOn = sample.IsOn };
        UpdateModel();
    }

    private void EndStretch()
    {
        var ended = stretch;
        stretch = new Stretch { IsOn = ended.IsOn };

        // A tank may take days to cool by itself, so an hour off tells enough.
        var tells = ended.IsOn
            ? ended.RiseK >= TellingShare * bandK
            : -ended.RiseK >= TellingShare * bandK || ended.Duration >= TimeSpan.FromHours(1);
        if (!tells)
        {
            return;
        }

        lastOn = ended.IsOn ? ended : lastOn;
        lastOff = ended.IsOn ? lastOff : ended;
        if (lastOn is { } on && lastOff is { } off && on.RiseKPerHour > 2 * off.RiseKPerHour)
        {
            cycles.Enqueue((on.MeanKw, (on.MeanKw - off.MeanKw) / (on.RiseKPerHour - off.RiseKPerHour)));
            if (cycles.Count > CyclesKept)
            {
                cycles.Dequeue();
            }

            UpdateModel();
        }
    }

    private void UpdateModel()
    {
        if (cycles.Count == 0)
        {
            return;
        }

        var kwhPerKelvin = Median(cycles.Select(cycle => cycle.KwhPerKelvin));

        // What was drawn and not stored was lost. This holds however the device was switched, and includes hot water drawn.
        var lossKw = Math.Max(0, meanKw.Value - (kwhPerKelvin * meanRiseKPerHour.Value));
        var trust = Math.Min(1, observed / lossMemory);
        lossKw = double.Lerp(rememberedLossKw ?? lossKw, lossKw, trust);
        Model = new ThermalModel(Median(cycles.Select(cycle => cycle.MaxKw)), kwhPerKelvin, lossKw);
    }

    private static double Median(IEnumerable<double> values)
    {
        var sorted = values.Order().ToArray();
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    /// <summary>A time spent on, or off, without a disturbance.</summary>
    private readonly record struct Stretch(bool IsOn, TimeSpan Duration, double RiseK, double EnergyKwh)
    {
        public double MeanKw => EnergyKwh / Duration.TotalHours;

        public double RiseKPerHour => RiseK / Duration.TotalHours;

        public Stretch Then(Stretch next) =>
            new(next.IsOn, Duration + next.Duration, RiseK + next.RiseK, EnergyKwh + next.EnergyKwh);
    }
}
