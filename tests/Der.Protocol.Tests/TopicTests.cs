namespace Der.Protocol.Tests;

public sealed class TopicTests
{
    [Theory]
    [InlineData(Channel.Report, "der/v1/north/homes/a1/report")]
    [InlineData(Channel.Limits, "der/v1/north/homes/a1/limits")]
    [InlineData(Channel.Measurement, "der/v1/north/points/a1/measurement")]
    [InlineData(Channel.Forecast, "der/v1/north/weather/a1/forecast")]
    public void A_topic_names_zone_party_and_channel(Channel channel, string text)
    {
        Assert.True(Topic.TryParse(text, out var topic));
        Assert.Equal(new Topic("north", "a1", channel), topic);
    }

    [Theory]
    [InlineData("der/v2/north/homes/a1/report")]
    [InlineData("der/v1/north/points/a1/report")]
    [InlineData("der/v1/north/homes/+/report")]
    [InlineData("der/v1/north/homes/a1/Report")]
    [InlineData("der/v1/north/homes/a1/0")]
    [InlineData("der/v1/north/homes/a1/report/more")]
    [InlineData("")]
    public void Anything_else_is_not_a_topic_of_this_version(string text) => Assert.False(Topic.TryParse(text, out _));

    [Fact]
    public void A_new_epoch_outranks_any_sequence_of_the_old_one()
    {
        var beforeRestore = new DocumentVersion { Epoch = 1, Sequence = 9000 };
        var afterRestore = new DocumentVersion { Epoch = 2, Sequence = 1 };

        Assert.True(afterRestore.IsNewerThan(beforeRestore));
        Assert.False(beforeRestore.IsNewerThan(afterRestore));
        Assert.False(afterRestore.IsNewerThan(afterRestore));
    }
}
