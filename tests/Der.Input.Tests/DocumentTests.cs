using Der.Input.Documents;

namespace Der.Input.Tests;

public class DocumentTests
{
    private const string Json = """
        { // a comment
          "country": "NO",
          "relays": [{ "id": 7, "maxKw": 2.5, "on": true }, { "id": "b", "maxKw": 2.5, "on": null, },],
        }
        """;

    private const string Yaml = """
        country: NO
        relays:
          - &first { id: 7, maxKw: "2.5", on: yes }
          - { <<: *first, id: b, on: ~ }
        """;

    [Theory]
    [InlineData(Json, "a.json")]
    [InlineData(Json, "a")]
    [InlineData(Yaml, "a.yml")]
    [InlineData(Yaml + "\n\0\0", "a")]
    public void Json_and_yaml_read_alike(string text, string file) => Assert.Equal("NO 7:2.5:True b:2.5:", Read(text, file));

    [Fact]
    public void Every_mistake_is_listed_in_order_with_its_place()
    {
        const string Wrong = """
            relays:
              - id: a
                maxkw: 2
              - id: b
                maxKw: 2,5
                on: perhaps
              - { id: c, maxKw: -1, id: d }
              - 5
            """;

        Assert.Equal(
            [
                "a.yaml:1:1: the field \"country\" is missing",
                "a.yaml:2:5: relays[0]: the field \"maxKw\" is missing",
                "a.yaml:3:5: relays[0].maxkw: unknown field; did you mean \"maxKw\"?",
                "a.yaml:5:12: relays[1].maxKw: must be a number with a decimal point and no commas, but is \"2,5\"",
                "a.yaml:6:9: relays[1].on: must be true or false, but is \"perhaps\"",
                "a.yaml:7:21: relays[2].maxKw: must be from 0 to 100, but is -1",
                "a.yaml:7:25: relays[2].id: this field is given twice",
                "a.yaml:8:5: relays[3]: must be an object with named fields, but is \"5\"",
            ],
            ErrorsOf(Wrong, "a.yaml"));
    }

    [Theory]
    [InlineData(" \n", "a.json", "the file is empty")]
    [InlineData("{ \"relays\": [1, 2", "a.json", "may have been cut short")]
    [InlineData("{\n \"a\" 1 }", "a.json", "a.json:2:6: this is not valid JSON")]
    [InlineData("{ \"country\": \"\\ud800\" }", "a.json", "not a whole character")]
    [InlineData("[1]", "a.json", "must be an object")]
    [InlineData("a: [1", "a.yaml", "not valid YAML")]
    [InlineData("a: 1\n---\nb: 2", "a.yaml", "a.yaml:3:1: a second document")]
    [InlineData("a:\n\tb: 1", "a.yaml", "a.yaml:2: this is not valid YAML: use plain spaces")]
    [InlineData("a:\u00A01\nb: 2", "a.yaml", "a.yaml:1: this is not valid YAML: use plain spaces")]
    [InlineData("a: &a [*a]", "a.yaml", "names no anchor")]
    public void A_broken_file_gets_one_error_with_its_cause(string text, string file, string expected) =>
        Assert.Contains(expected, Assert.Single(ErrorsOf(text, file)));

    [Theory]
    [InlineData("NaN")]
    [InlineData("Infinity")]
    [InlineData("1e999")]
    public void A_number_must_be_finite(string number) =>
        Assert.Contains(
            "maxKw: must be", Assert.Single(ErrorsOf($"{{ country: NO, relays: [{{ id: a, maxKw: {number} }}] }}", "a.yaml")));

    [Theory]
    [InlineData("a.json")]
    [InlineData("a.yaml")]
    public void Endless_nesting_is_refused(string file) =>
        Assert.Contains("nested deeper", Assert.Single(ErrorsOf(new string('[', 500) + new string(']', 500), file)));

    [Fact]
    public void Aliases_that_multiply_are_refused()
    {
        var levels = Enumerable.Range(1, 12)
            .Select(n => $"a{n}: &a{n} [{string.Join(", ", Enumerable.Repeat($"*a{n - 1}", 10))}]");

        Assert.Contains("aliases expand", Assert.Single(ErrorsOf($"a0: &a0 x\n{string.Join('\n', levels)}", "a.yaml")));
    }

    [Fact]
    public void A_flood_of_errors_is_cut_short_and_counted()
    {
        var errors = ErrorsOf($"{{ country: NO, relays: [{string.Join(", ", Enumerable.Repeat(1, 1000))}] }}", "a.yaml");

        Assert.Equal(Document.MaxListedErrors + 1, errors.Length);
        Assert.Equal("a.yaml: and 800 more errors", errors[^1]);
    }

    [Fact]
    public void Errors_never_pass_control_characters_to_the_terminal()
    {
        var errors = ErrorsOf(
            """{ "country": "NO", "relays": [{ "id": "a", "maxKw": "\u001b[2J", "\u001b[1m\n": 1 }] }""", "a.json");

        Assert.Equal(2, errors.Length);
        Assert.DoesNotContain(string.Concat(errors), char.IsControl);
    }

    [Theory]
    [InlineData(Json, "a.json")]
    [InlineData(Yaml, "a.yaml")]
    public void Mangled_text_is_read_or_refused_and_never_crashes(string text, string file)
    {
        const string Marks = "{}[]:,&*<\"'\\#!|>-?%\t\n \0é";
        var random = new Random(1);
        for (var attempt = 0; attempt < 3000; attempt++)
        {
            var mangled = text.ToCharArray();
            for (var edit = random.Next(4); edit >= 0; edit--)
            {
                mangled[random.Next(mangled.Length)] = Marks[random.Next(Marks.Length)];
            }

            var failure = Record.Exception(() => Read(new string(mangled), file));
            Assert.True(failure is null or InputException, $"{new string(mangled)}\n{failure}");
        }
    }

    private static string[] ErrorsOf(string text, string file) =>
        [.. Assert.Throws<InputException>(() => Read(text, file)).Errors.Select(error => error.ToString())];

    private static string Read(string text, string file)
    {
        var document = Document.Parse(text, file);
        var relays = document.Root.List("relays").Select(item => item.AsObject())
            .Select(relay => $"{relay.Text("id")}:{relay.Number("maxKw", Bounds.Between(0, 100))}:{relay.OptionalFlag("on")}");
        var result = $"{document.Root.Text("country")} {string.Join(' ', relays)}";
        document.ThrowIfInvalid();
        return result;
    }
}
