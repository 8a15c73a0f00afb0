using CsCheck;
using Der.Input.Documents;

namespace Der.Input.Tests;

public sealed class DocumentTests
{
    private const string Json = """
        // A home
        { "name": "Troms\u00f8", "fuseAmps": 25, "heated": true, "season": "lateWinter", "loadsKw": [1.5, "2", 3e0,], }
        """;

    private const string Yaml = """
        name: Tromsø # A home
        <<: {fuseAmps: 25, name: other}
        heated: yes
        season: late-winter
        loadsKw: [1.5, 2, 3]
        """;

    private enum Season
    {
        Summer,
        LateWinter,
    }

    [Theory]
    [InlineData(Json, "home.json")]
    [InlineData(Json, "home")]
    [InlineData(Yaml, "home.yaml")]
    [InlineData(Yaml, "home.txt")]
    public void Json_and_yaml_read_alike(string text, string file) =>
        Assert.Equal(("Tromsø", 25, true, Season.LateWinter, 6.5), ReadHome(text, file));

    [Fact]
    public void Every_mistake_is_listed_in_order_with_its_place_and_path()
    {
        const string Text = """
            name: [a]
            fuseAmps: 2.5
            haeted: true
            season: sumer
            loadsKw:
              - 1,5
              - -2
            name: b
            colour: red
            """;

        Assert.Equal(
            [
                "h.yaml:1:7: name: must be some text, but is a list",
                "h.yaml:2:11: fuseAmps: must be a whole number, but is \"2.5\"",
                "h.yaml:3:1: haeted: unknown field; did you mean \"heated\"?",
                "h.yaml:4:9: season: must be one of summer, lateWinter, but is \"sumer\"; did you mean \"summer\"?",
                "h.yaml:6:5: loadsKw[0]: must be a number with a decimal point and no commas, but is \"1,5\"",
                "h.yaml:7:5: loadsKw[1]: must be 0 or more, but is -2",
                "h.yaml:8:1: name: this field is given twice",
                "h.yaml:9:1: colour: unknown field; the fields here are name, fuseAmps, season, loadsKw, heated",
            ],
            ErrorsOf(Text, "h.yaml"));
    }

    [Theory]
    [InlineData("", "h.json: the file is empty")]
    [InlineData("[1]", "h.json:1:1: must be an object with named fields, but is a list")]
    [InlineData("{\n\"name\": 1 2}", "h.json:2:11: this is not valid JSON")]
    [InlineData("{\"loadsKw\": [1, 2", "h.json:1:18: the file ends before")]
    [InlineData("{\"name\": \"\\ud800\"}", "h.json:1:10: this text has a \\u escape")]
    public void A_file_that_cannot_be_read_gets_one_error(string text, string expected) =>
        Assert.StartsWith(expected, Assert.Single(ErrorsOf(text, "h.json")));

    [Theory]
    [InlineData("h.json")]
    [InlineData("h.yaml")]
    public void Deep_nesting_is_refused(string file) =>
        Assert.Contains("deeper than the limit of 64", Assert.Single(ErrorsOf(new string('[', 5000), file)));

    [Fact]
    public void Aliases_that_multiply_are_refused()
    {
        var levels = Enumerable.Range(1, 30).Select(level => $"a{level}: &a{level} [*a{level - 1}, *a{level - 1}]");

        var error = Assert.Single(ErrorsOf(string.Join('\n', levels.Prepend("a0: &a0 x")), "h.yaml"));

        Assert.Contains("aliases expand to more than the limit", error);
    }

    [Fact]
    public void Errors_past_the_listed_ones_are_counted()
    {
        var errors = ErrorsOf(Yaml.Replace("1.5", string.Join(", ", Enumerable.Repeat("x", 250))), "h.yaml");

        Assert.Equal(Document.MaxListedErrors + 1, errors.Length);
        Assert.Equal("h.yaml: and 50 more errors", errors[^1]);
    }

    [Theory]
    [InlineData(Json, "h.json")]
    [InlineData(Yaml, "h.yaml")]
    public void Mangled_text_is_read_or_refused_but_never_crashes(string text, string file)
    {
        var edit = Gen.Select(Gen.Int[0, text.Length - 1], Gen.Char["{}[]:,\"'\\&*!|>%-?#\n\t\0 <u"]);
        edit.Array[1, 6].Sample(
            edits =>
            {
                var mangled = text.ToCharArray();
                Array.ForEach(edits, change => mangled[change.Item1] = change.Item2);
                var failure = Record.Exception(() => ReadHome(new string(mangled), file));
                Assert.True(failure is null or InputException, failure?.ToString());
            },
            seed: "0000000000aa",
            iter: 3000,
            threads: 1);
    }

    private static string[] ErrorsOf(string text, string file) =>
        [.. Assert.Throws<InputException>(() => ReadHome(text, file)).Errors.Select(error => error.ToString())];

    private static (string, int, bool?, Season?, double) ReadHome(string text, string file)
    {
        var document = Document.Parse(text, file);
        var root = document.Root;
        var home = (
            root.Text("name"),
            root.WholeNumber("fuseAmps", 1, 100),
            root.OptionalFlag("heated"),
            root.Choice<Season>("season"),
            root.List("loadsKw").Sum(load => load.AsNumber(Bounds.AtLeast(0))));
        document.ThrowIfInvalid();
        return home;
    }
}
