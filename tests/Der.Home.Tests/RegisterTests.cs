using Der.Protocol;

namespace Der.Home.Tests;

public sealed class RegisterTests
{
    [Theory]
    [Trait("Pitfall", "M3")]
    [InlineData(0)]
    [InlineData(11_999)]
    [InlineData(12_050)]
    [InlineData(4_294_967.295)]
    public async Task A_glitch_of_the_register_books_nothing(double glitchKwh)
    {
        var home = new TestHome { OtherKw = 1, HasRegister = true, FuseKw = 10 };
        await home.RunAsync(minutes: 10);
        home.RegisterGlitchKwh = glitchKwh;
        await home.RunAsync(minutes: 10);
        home.RegisterGlitchKwh = null;
        await home.RunAsync(minutes: 10.2);

        Assert.Equal(0.5, home.Readings.Sum(reading => reading.ImportKwh), tolerance: 0.002);
        Assert.Empty(home.LastStep.Alarms);
    }

    [Theory]
    [Trait("Pitfall", "M3")]
    [InlineData(0)]
    [InlineData(50_000)]
    public async Task A_register_that_counts_on_from_another_base_is_a_new_meter(double baseKwh)
    {
        var home = new TestHome { OtherKw = 1.2, HasRegister = true, FuseKw = 10 };
        await home.RunAsync(minutes: 10);

        for (var step = 0; step < 5; step++)
        {
            home.RegisterGlitchKwh = baseKwh + (0.2 * step);
            await home.RunAsync(minutes: 10);
        }

        Assert.All(home.Readings, reading => Assert.Equal(0.1, reading.ImportKwh, tolerance: 0.001));
        Assert.Equal(baseKwh + 0.8, home.Agent.Memory.Metering.ImportRegister?.Kwh);
        Assert.True(home.HasAlarm(AlarmKinds.MeterReplaced));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_register_fills_what_the_agent_did_not_see_with_estimated_readings(bool wasDown)
    {
        var home = new TestHome { OtherKw = 1.2, HasRegister = true };
        await home.RunAsync(minutes: 12);

        (home.OtherKw, home.IsMeterSilent) = (6, true);
        await home.RunAsync(wasDown ? 0 : 20);
        if (wasDown)
        {
            home.Restart(downMinutes: 20);
        }

        (home.OtherKw, home.IsMeterSilent) = (1.2, false);
        await home.RunAsync(minutes: 8.2);

        Assert.Equal(2.4, home.Readings.Sum(reading => reading.ImportKwh), tolerance: 0.003);
        Assert.Equal([false, false, true, true, true, true, true, false], home.Readings.Select(reading => reading.Estimated));
    }

    [Fact]
    public async Task Without_a_register_a_short_restart_is_estimated_and_undelivered_readings_survive_it()
    {
        var home = new TestHome { OtherKw = 1.2 };
        await home.RunAsync(minutes: 7);

        home.Restart(downMinutes: 2);
        await home.RunAsync(minutes: 2);

        Assert.Equal(
            [(0.1, false), (0.1, true)], home.Reports[^1].Readings.Select(reading => (reading.ImportKwh, reading.Estimated)));
    }

    [Fact]
    [Trait("Pitfall", "M3")]
    public async Task A_wild_power_reading_books_no_more_than_the_fuse_could_pass()
    {
        var home = new TestHome { FuseKw = 9 };
        await home.RunAsync(minutes: 1);
        home.OtherKw = 9000;
        await home.StepAsync();
        home.OtherKw = 0;
        await home.RunAsync(minutes: 5);

        Assert.Equal(0.05, Assert.Single(home.Readings).ImportKwh);
    }
}
