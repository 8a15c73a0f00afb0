using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Der.Protocol;

/// <summary>The active power through a transformer or a feeder's head, towards the customers.</summary>
public sealed record FeederMeasurement : IMessage, IHasRules
{
    private const double MaxKw = 1_000_000;

    public static Channel Channel => Channel.Measurement;

    [Description("When it was measured. For a mean, the middle of its period.")]
    public required DateTimeOffset At { get; init; }

    [Description("Three values, for phases 1 to 3, or one for their sum.")]
    [Length(1, 3)]
    public required IReadOnlyList<double> PowerKw { get; init; }

    string? IHasRules.FindFault() => PowerKw.Count == 2 || PowerKw.Any(power => Math.Abs(power) > MaxKw)
        ? $"powerKw must hold one or three values between -{MaxKw} and {MaxKw}."
        : null;
}
