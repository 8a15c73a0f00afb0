using Der.Grid.Flow;
using Der.Grid.Linear;
using Der.Grid.Model;
using Der.Simulator.Judging;

namespace Der.Simulator.Tests;

public class JudgingTests
{
    private static readonly DateTimeOffset Noon = new(2026, 1, 12, 12, 0, 0, TimeSpan.Zero);

    private readonly GridJudge judge = new(
        [new Watch(WatchKind.Voltage, "end", "1", Bus: 0), new Watch(WatchKind.Line, "Line.lane", "1", Bus: 0)],
        new GridLimits());

    [Theory]
    [InlineData(0.94, 1.0, 1.00, 0.2, "Within")]
    [InlineData(0.93, 0.5, 1.00, 0.2, "Violation")]
    [InlineData(1.11, 0.5, 1.00, 0.2, "Violation")]
    [InlineData(1.00, 1.1, 1.00, 0.2, "Violation")]
    [InlineData(0.90, 0.5, 0.93, 0.2, "Background")]
    [InlineData(1.00, 0.5, 0.93, 0.2, "Within")]
    [InlineData(0.90, 1.1, 0.93, 0.2, "Violation")]
    [InlineData(0.93, 0.5, 1.11, 0.2, "Violation")]
    public void Only_a_limit_that_the_uncontrollable_load_would_keep_makes_a_violation(
        double pu, double loading, double alonePu, double aloneLoading, string expected) =>
        Assert.Equal(expected, judge.Judge(Window(pu, loading), Window(alonePu, aloneLoading)).ToString());

    [Fact]
    public void Each_violation_is_put_down_to_its_worst_place()
    {
        judge.Judge(Window(0.93, 1.2), Window(1, 0));
        judge.Judge(Window(0.93, 1.1), Window(1, 0));
        judge.Judge(Window(0.92, 0.9), Window(1, 0));

        Assert.Equal(
            [new Trouble("Line.lane, phase 1", WatchKind.Line, 20, 1.2), new("bus end, phase 1", WatchKind.Voltage, 10, 0.92)],
            judge.Troubles);
    }

    [Fact]
    public void A_load_that_collapses_the_network_is_a_violation()
    {
        var (collapsed, alone) = (Monitor(_ => 5000).Window, Monitor(_ => 1).Window);

        Assert.True(collapsed?.HasCollapsed);
        Assert.Equal(5000, collapsed?.Kw);
        Assert.Equal(Verdict.Violation, new GridJudge(Feeders.Lane.Watches, new GridLimits()).Judge(collapsed!, alone!));
    }

    [Fact]
    public void A_window_is_the_mean_of_its_ten_minutes()
    {
        var monitor = Monitor(minute => minute == 7 ? 20 : 0);

        var window = Assert.IsType<GridWindow>(monitor.Window);
        Assert.Equal(2, window.Kw - window.LossesKw, 3);

        // 20 kW at about 233 V is 86 A, for a tenth of the time, on a line rated 65 A.
        Assert.Equal(0.132, new GridJudge(Feeders.Lane.Watches, new GridLimits()).Describe(window).MaxLoading ?? 0, 0.003);
    }

    [Fact]
    public void The_head_measures_each_phase_over_the_last_five_minutes()
    {
        var measurement = Monitor(minute => minute == 7 ? 10 : 0).Measurement;

        Assert.Equal(Noon.AddMinutes(7.5), measurement?.At);
        Assert.Equal([2, 0, 0], measurement?.PowerKw.Select(kw => Math.Round(kw, 1)));
    }

    [Fact]
    public void Chatter_is_counted_from_whole_spells()
    {
        var log = new SwitchLog(startsOn: false);
        (bool IsOn, int Minutes)[] spells = [(false, 1), (true, 20), (false, 7), (true, 33), (false, 90), (true, 2)];
        foreach (var isOn in spells.SelectMany(spell => Enumerable.Repeat(spell.IsOn, spell.Minutes)))
        {
            log.Record(isOn);
        }

        Assert.Equal((5, 3, 20, 7), (log.Switchings, log.MostInAnHour, log.ShortestOnMinutes, log.ShortestOffMinutes));
    }

    private static GridWindow Window(double pu, double loading) => new(Kw: 0, LossesKw: 0, [pu, loading], HasCollapsed: false);

    /// <summary>Ten minutes of the lane, with load only in its first home.</summary>
    private static GridMonitor Monitor(Func<int, double> kwInMinute)
    {
        var minute = 0;
        var monitor = new GridMonitor(Feeders.Lane, Write);
        for (; minute < GridWindow.Minutes; minute++)
        {
            monitor.Record(Noon.AddMinutes(minute));
        }

        return monitor;

        void Write(ConnectionPowers powers, int step) => powers.Kw(step)[0] = kwInMinute(minute);
    }
}
