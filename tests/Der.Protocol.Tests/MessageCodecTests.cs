using System.Text;
using CsCheck;

namespace Der.Protocol.Tests;

public sealed class MessageCodecTests
{
    private static readonly string Report = Encoding.UTF8.GetString(MessageCodec.Encode(Samples.Report));
    private static readonly string Plan = Encoding.UTF8.GetString(MessageCodec.Encode(Samples.Plan));
    private static readonly string Limits = Encoding.UTF8.GetString(MessageCodec.Encode(Samples.Limits));

    [Fact]
    public void Unknown_fields_are_ignored_wherever_they_stand()
    {
        var extended = Report.Replace("{", """{"addedLater":{"list":[1,null]},""", StringComparison.Ordinal);

        var payload = Encoding.UTF8.GetBytes(extended);
        Assert.True(MessageCodec.TryDecode<HomeReport>(payload, out var report, out var refusal), refusal);
        Assert.Equal(Report, Encoding.UTF8.GetString(MessageCodec.Encode(report)));
    }

    [Fact]
    public void A_time_with_an_offset_and_a_byte_order_mark_read_like_plain_utc()
    {
        var local = "\uFEFF" + Report.Replace(
            "\"at\":\"2027-01-15T17:00:00Z", "\"at\":\"2027-01-15T18:00:00+01:00", StringComparison.Ordinal);

        Assert.True(MessageCodec.TryDecode<HomeReport>(Encoding.UTF8.GetBytes(local), out var report, out _));
        Assert.Equal(Samples.Evening, report.At);
    }

    [Theory]
    [InlineData("\"maxKw\":7.4", "\"maxKw\":-7.4", "$.devices[1].maxKw", "must be between")]
    [InlineData("\"maxKw\":7.4", "\"maxKw\":1e999", "$.devices[1].maxKw", "")]
    [InlineData("\"maxKw\":7.4", "\"maxKw\":\"7.4\"", "$.devices[1].maxKw", "")]
    [InlineData("\"maxKw\":7.4,", "", "$.devices[1]", "missing")]
    [InlineData("\"minKw\":1.38", "\"minKw\":11", "$.devices[1]", "minKw")]
    [InlineData("\"id\":\"car\"", "\"id\":\"tank\"", "$", "'tank' is used twice")]
    [InlineData("\"id\":\"car\"", "\"id\":\"my/car\"", "$.devices[1].id", "letters")]
    [InlineData("\"id\":\"car\"", "\"id\":\"car\\n\"", "$.devices[1].id", "letters")]
    [InlineData("\"id\":\"car\"", "\"id\":null", "$.devices[1].id", "null")]
    [InlineData("\"type\":\"ev\"", "\"type\":\"sauna\"", "$.devices[1]", "sauna")]
    [InlineData("\"type\":\"ev\",", "", "$.devices", "type")]
    [InlineData("\"devices\":[", "\"devices\":[null,", "$.devices[0]", "null")]
    [InlineData("\"at\":\"2027-01-15T17:00:00Z", "\"at\":\"2027-01-15T17:00:00", "$.at", "offset")]
    [InlineData("\"at\":\"2027", "\"at\":\"1970", "$.at", "years")]
    [InlineData("16:55:00Z", "16:56:00Z", "$.readings[0]", "five minutes")]
    public void A_bad_report_is_refused_with_the_place_and_the_cause(string good, string bad, string place, string cause)
    {
        var refusal = RefusalOf<HomeReport>(Report, good, bad);

        Assert.StartsWith(place + ":", refusal);
        Assert.Contains(cause, refusal);
    }

    [Theory]
    [InlineData("[-2,null]", "[-2]", "1 powers for 2 intervals")]
    [InlineData("17:15:00Z", "19:15:00Z", "end after it starts")]
    public void A_plan_whose_parts_do_not_fit_is_refused(string good, string bad, string cause) =>
        Assert.Contains(cause, RefusalOf<HomePlan>(Plan, good, bad));

    [Theory]
    [InlineData("\"limitKw\":0", "\"limitKw\":-0.5", "limitKw")]
    [InlineData("\"limitKw\":0,", "", "limitKw")]
    [InlineData("\"covers\":\"connection\",", "", "covers")]
    [InlineData("\"export\"", "\"sideways\"", "direction")]
    [InlineData("\"export\"", "\"import, export\"", "direction")]
    public void A_limit_must_say_how_much_and_what_it_covers(string good, string bad, string field) =>
        Assert.Contains(field, RefusalOf<HomeLimits>(Limits, good, bad));

    [Fact]
    public void An_oversized_message_is_refused_unread()
    {
        Assert.False(MessageCodec.TryDecode<Presence>(new byte[Bounds.MaxMessageBytes + 1], out _, out var refusal));
        Assert.Contains("the limit is 262144", refusal);
    }

    [Fact]
    public void No_mangled_payload_throws_and_every_refusal_can_be_sent_back()
    {
        var payload = MessageCodec.Encode(Samples.Report);
        var damage = Gen.Select(Gen.Int[0, payload.Length - 1], Gen.Byte).Array[1, 4];
        var random = new PCG(1, 2027);

        for (var round = 0; round < 3000; round++)
        {
            var mangled = payload.ToArray();
            foreach (var (position, value) in damage.Generate(random, null, out _))
            {
                mangled[position] = value;
            }

            if (!MessageCodec.TryDecode<HomeReport>(mangled, out _, out var reason))
            {
                var refusal = Samples.Refusal with { Reason = reason };
                Assert.True(MessageCodec.TryDecode<Refusal>(MessageCodec.Encode(refusal), out _, out _));
            }
        }
    }

    private static string RefusalOf<T>(string message, string good, string bad)
        where T : class, IMessage
    {
        Assert.Contains(good, message);
        var payload = Encoding.UTF8.GetBytes(message.Replace(good, bad, StringComparison.Ordinal));
        Assert.False(MessageCodec.TryDecode<T>(payload, out _, out var refusal));
        return refusal;
    }
}
