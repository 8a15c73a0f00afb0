using Der.Server.Brokering;
using Microsoft.Extensions.Time.Testing;

namespace Der.Server.Tests;

public sealed class AccessTests
{
    [Theory]
    [InlineData("home/north/h1", "der/v1/north/homes/h1/report", true)]
    [InlineData("home/north/h1", "der/v1/north/homes/h1/presence", true)]
    [InlineData("home/north/h1", "der/v1/north/homes/h1/limits", false)]
    [InlineData("home/north/h1", "der/v1/north/homes/h10/report", false)]
    [InlineData("home/north/h1", "der/v1/south/homes/h1/report", false)]
    [InlineData("home/north/h1", "der/v1/north/points/h1/measurement", false)]
    [InlineData("home/north/h1", "elsewhere", false)]
    [InlineData("substation", "der/v1/north/points/head/measurement", true)]
    [InlineData("substation", "der/v1/north/weather/sky/forecast", true)]
    [InlineData("substation", "der/v1/north/homes/h1/report", false)]
    [InlineData("substation", "der/v1/north/homes/h1/plan", false)]
    [InlineData("server/north", "der/v1/north/homes/h1/plan", true)]
    public void A_client_publishes_only_what_is_its_own_to_say(string clientId, string topic, bool isAllowed) =>
        Assert.Equal(isAllowed, new AccessRules(clientId, IsLocal: true).RefusePublishing(topic) is null);

    [Theory]
    [InlineData("home/north/h1", true, "der/v1/north/homes/h1/#", true)]
    [InlineData("home/north/h1", true, "der/v1/north/homes/h10/plan", false)]
    [InlineData("home/north/h1", true, "der/v1/north/homes/+/plan", false)]
    [InlineData("home/north/h1", true, "#", false)]
    [InlineData("tool", true, "#", true)]
    [InlineData("tool", false, "der/v1/north/homes/h1/plan", false)]
    public void Only_the_servers_own_machine_can_watch_other_homes(
        string clientId, bool isLocal, string filter, bool isAllowed) =>
        Assert.Equal(isAllowed, new AccessRules(clientId, isLocal).RefuseSubscribing(filter) is null);

    [Fact]
    public void A_home_that_floods_is_held_to_two_messages_a_second()
    {
        var clock = new FakeTimeProvider();
        var budget = new MessageBudget(clock);
        int Flood() => Enumerable.Range(0, 1000).Count(_ => budget.TrySpend());

        Assert.Equal(100, Flood());
        clock.Advance(TimeSpan.FromSeconds(10));
        Assert.Equal(20, Flood());
    }
}
