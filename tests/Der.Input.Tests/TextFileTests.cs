using System.Text;

namespace Der.Input.Tests;

public sealed class TextFileTests : IDisposable
{
    private const string Text = "name: Blåbærveien 3 €";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("utf-32BE", true)]
    [InlineData("windows-1252", false)]
    public void Text_reads_the_same_however_it_was_saved(string encodingName, bool hasMark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(encodingName) ?? Encoding.GetEncoding(encodingName);
        File.WriteAllBytes(folder.PathOf("a.txt"), [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Text)]);

        Assert.Equal(Text, TextFile.Read(folder.PathOf("a.txt")));
    }

    [Theory]
    [InlineData("absent/a.txt", "does not exist")]
    [InlineData("", "is a folder")]
    [InlineData("large.txt", "larger than the limit of 10 bytes")]
    [InlineData("nul\0.txt", "cannot be read")]
    public void A_file_that_cannot_be_used_is_refused_by_name(string name, string cause)
    {
        folder.Write("large.txt", Text);

        var error = Assert.Single(Assert.Throws<InputException>(() => TextFile.Read(folder.PathOf(name), maxBytes: 10)).Errors);

        Assert.Equal(folder.PathOf(name), error.File);
        Assert.Contains(cause, error.Cause);
    }
}
