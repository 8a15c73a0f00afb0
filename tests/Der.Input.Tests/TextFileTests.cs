using System.Text;

namespace Der.Input.Tests;

public sealed class TextFileTests
{
    private const string Text = "name: Tromsø";

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void Text_reads_the_same_in_every_common_encoding(string name, bool withMark)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] mark = withMark ? encoding.GetPreamble() : [];

        Assert.Equal(Text, TextFile.Decode([.. mark, .. encoding.GetBytes(Text)]));
    }

    [Fact]
    public void A_missing_or_oversized_file_is_refused_by_name()
    {
        using var folder = new ScratchFolder();
        var large = folder.Write("large.txt", Text);

        var missing = Assert.Throws<InputException>(() => TextFile.Read(folder.PathOf("missing.txt")));
        var oversized = Assert.Throws<InputException>(() => TextFile.Read(large, maxBytes: 5));

        Assert.EndsWith("missing.txt: the file does not exist", missing.Message);
        Assert.EndsWith("large.txt: the file is larger than the limit of 5 bytes", oversized.Message);
    }
}
