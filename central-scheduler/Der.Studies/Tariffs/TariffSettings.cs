using Der.Tariffs;
using NodaTime;

namespace Der.Studies.Tariffs;

/// <summary>The settings of a tariff study do not fit each other or the readings.</summary>
public sealed class TariffStudyException(string message) : Exception(message);

public enum ActivationScope
{
    /// <summary>Overload of any radial limits every home.</summary>
    WholeArea,

    PerRadial,
}

/// <summary>What a neutral price keeps equal to the energy tariff's revenue.</summary>
public enum NeutralIn
{
    /// <summary>Money and discomfort together, so that the homes break even.</summary>
    Total,

    Money,
}

public sealed record TariffSettings
{
    /// <summary>The tariff that the subscriptions are compared with.</summary>
    public EnergyPrices Baseline { get; init; } = EnergyPrices.Of(BuiltIn("energy"));

    public Offer Static { get; init; } = Offer.Of(BuiltIn("static"));

    public Offer Dynamic { get; init; } = Offer.Of(BuiltIn("dynamic"));

    public Offer Financial { get; init; } = Offer.Of(BuiltIn("financial"));

    public string Currency { get; init; } = "EUR";

    public CutLoadValue CutLoad { get; init; } = new();

    /// <summary>Peak tariffs and others that are billed as they are, with no level to choose.</summary>
    public IReadOnlyList<Tariff> Schemes { get; init; } =
    [
        .. TariffFile.BuiltInNames
            .Select(BuiltIn)
            .Where(tariff => tariff.PeakCharges.Count > 0 || tariff.Subscription?.OffPeak is not null),
    ];

    /// <summary>For each radial that has none of its own.</summary>
    public double? ThresholdKw { get; init; }

    /// <summary>Over all years. It sets each radial's threshold.</summary>
    public int? ActivatedSteps { get; init; }

    /// <summary>The starts of the activated steps, in place of a threshold.</summary>
    public IReadOnlyList<DateTimeOffset>? ActivatedTimes { get; init; }

    public ActivationScope Scope { get; init; }

    public Area Area { get; init; } = new();

    public TimeSpan Step { get; init; } = TimeSpan.FromHours(1);

    public int? YearStartMonth { get; init; }

    public LocalDate? From { get; init; }

    /// <summary>Included.</summary>
    public LocalDate? To { get; init; }

    /// <summary>Allows a period shorter than a year, as <see cref="From"/> and <see cref="To"/> do.</summary>
    public bool AllowsPartYear { get; init; }

    /// <summary>One for each year. Empty means equal.</summary>
    public IReadOnlyList<double> Probabilities { get; init; } = [];

    /// <summary>The stochastic strategy then chooses each year's level without knowing that year.</summary>
    public bool UsesEarlierYearsOnly { get; init; }

    public NeutralIn NeutralIn { get; init; }

    /// <summary>Studies each subscription at its neutral price, where it has one.</summary>
    public bool UsesNeutralPrices { get; init; }

    private static Tariff BuiltIn(string name) => TariffFile.Load(name, DateTimeZone.Utc);
}
