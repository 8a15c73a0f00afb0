using Der.Input;
using NodaTime;
using static Der.Tariffs.DimmableKind;

namespace Der.Tariffs.Tests;

public class TermsTests
{
    [Fact]
    public void The_14a_floor_follows_the_ruling()
    {
        var rule = TariffFile.Load("germany-14a", DateTimeZone.Utc).Dimming;

        Assert.NotNull(rule);
        Assert.Equal(10.5, rule.FloorKw([new(Charger, 11), new(HeatPump, 9), new(Battery, 5)]));
        Assert.Equal(11.36, rule.FloorKw([new(HeatPump, 20), new(Charger, 11)]));
        Assert.Equal(4.2, rule.FloorKw([new(HeatPump, 3), new(HeatPump, 3)]));
        Assert.Equal(23.1, rule.FloorKw(Enumerable.Repeat(new DimmableDevice(Charger, 11), 11)));
        Assert.Null(rule.FloorKw([new(Charger, 4.2), new(Battery, 3)]));
    }

    [Fact]
    public void The_value_of_cut_load_depends_on_its_depth()
    {
        var value = new CutLoadValue();
        double[] depths = [0.05, 0.1, 0.2, 0.5];

        Assert.Equal([1.6490, 2.7543, 3.9919, 4.9101], depths.Select(depth => Math.Round(value.MarginalPerKwh(depth), 4)));
        Assert.Equal(2.5068, value.PerHour(1, 5), 4);
        Assert.Equal(5.0135, value.PerHour(2, 10), 4);
    }

    [Theory]
    [InlineData(0.0, 1.2, 1.2)]
    [InlineData(1.6, 1.5, 1.8)]
    [InlineData(2.1, 2.1, 2.1)]
    [InlineData(9.0, 4.8, 4.8)]
    public void Levels_lie_on_the_steps_between_the_minimum_and_the_maximum(double kw, double belowKw, double aboveKw)
    {
        var rules = new LevelRules { StepKw = 0.3, MinimumKw = 1, MaximumKw = 5 };

        Assert.Equal((belowKw, aboveKw), rules.Around(kw));
        Assert.Equal(kw == belowKw, rules.FindFault(kw) is null);
    }

    [Fact]
    public void A_level_may_be_raised_at_once_but_lowered_only_after_a_year()
    {
        var present = new SubscribedLevel(5, new DateTimeOffset(2026, 11, 1, 0, 0, 0, TimeSpan.Zero));

        Assert.Equal(present.From, new ChangeRule().EarliestChange(present, new(7)));
        Assert.Equal(present.From.AddYears(1), new ChangeRule().EarliestChange(present, new(3)));
    }

    [Fact]
    public void Every_mistake_in_a_tariff_file_is_listed()
    {
        const string Text = """
            timeZone: Europe/Olso
            windowMinutes: 7
            fixedPerYear: -1
            energyPerKwh: 0.2
            holidays: [christmas]
            subscription: { kind: static, perKwYear: 50, excessPerKwh: 0.1 }
            peakCharges: [{ when: { hours: "7-25" }, perKwMonth: 1 }]
            """;

        var errors = Assert.Throws<InputException>(() => TariffFile.Parse(Text, "mine.yaml", DateTimeZone.Utc)).Errors;

        Assert.Equal([1, 2, 3, 5, 6, 7], errors.Select(error => error.Line));
    }

    [Fact]
    public void A_misspelt_name_gets_a_suggestion() =>
        Assert.Contains("did you mean \"flanders\"", Assert.Throws<InputException>(() => TariffFile.TextOf("flandres")).Message);
}
