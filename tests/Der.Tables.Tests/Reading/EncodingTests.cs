using Der.Tables.Reading;

namespace Der.Tables.Tests.Reading;

public sealed class EncodingTests
{
    [Theory]
    [InlineData("windows-1251", true)]
    [InlineData("utf-8", false)]
    [InlineData("utf-16", false)]
    public void Only_text_that_is_not_Unicode_counts_as_a_guess(string name, bool isGuessed)
    {
        var bytes = Encodings.Find(name)!.GetBytes("home,kWh\nДом 1,0.5\n");

        Assert.Equal(isGuessed, Encodings.FallsBack(Encodings.Detect(bytes), bytes));
    }
}
