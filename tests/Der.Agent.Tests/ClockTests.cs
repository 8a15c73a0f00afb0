using Der.Agent.Control;

namespace Der.Agent.Tests;

[Trait("Pitfall", "T2")]
public sealed class ClockTests
{
    [Theory]
    [InlineData(15, true)]
    [InlineData(-7200, false)]
    [InlineData(7200, false)]
    public void A_fresh_message_vouches_for_a_clock_that_agrees_with_it_until_the_clock_is_set(int aheadSeconds, bool isTrusted)
    {
        var time = new SettableTime();
        var clock = new AgentClock(time, isSetBySystem: () => false);
        Assert.False(clock.Read().IsTrusted);

        clock.NoteDsoTime(time.Now.AddSeconds(-aheadSeconds));
        Assert.Equal(isTrusted, clock.Read().IsTrusted);

        time.Now = time.Now.AddMinutes(1);
        Assert.False(clock.Read().IsTrusted);
    }

    private sealed class SettableTime : TimeProvider
    {
        public DateTimeOffset Now { get; set; } = new(2027, 1, 15, 17, 0, 0, TimeSpan.Zero);

        public override DateTimeOffset GetUtcNow() => Now;

        public override long GetTimestamp() => 0;
    }
}
