using System.Text.Json;

namespace Der.Cli.Tests.TariffAdvice;

public sealed class TariffCommandTests : IDisposable
{
    private static readonly string Street = Checkout.PathOf("examples/meters/street.csv");

    private readonly ScratchFolder folder = new();

    [Fact]
    public async Task One_home_gets_a_sentence_and_a_chart_and_is_told_how_its_file_was_read()
    {
        var (code, output, error) = await RunAsync("tariff", WriteYears(1, "flat"));

        Assert.Equal(0, code);
        Assert.StartsWith("flat should subscribe to 1.2 kW", output);
        Assert.Contains("< cheapest", output);
        Assert.Contains("kWh every hour", error);
    }

    [Fact]
    public async Task Several_years_of_several_homes_give_a_page_with_every_comparison()
    {
        var page = folder.PathOf("page.html");

        var (code, _, _) = await RunAsync("tariff", WriteYears(2, "a", "<b>", "c"), "--activated-hours", "100", "--report", page);

        var html = File.ReadAllText(page);
        Assert.Equal(0, code);
        Assert.Equal(17, html.Split("<figure>").Length - 1);
        Assert.Contains("Dynamic, rolling", html);
        Assert.Contains("&lt;b&gt;", html);
        Assert.DoesNotMatch(@"NaN|<script|https?://|\{\w", html);
    }

    [Fact]
    public async Task Levels_are_written_on_the_steps_of_the_tariff_that_was_given()
    {
        var tariff = folder.Write("mine.yaml", "subscription: { kind: dynamic, perKwYear: 54, stepKw: 2, minimumKw: 2 }");
        var levels = folder.PathOf("levels.csv");

        var (_, output, _) = await RunAsync(
            "tariff",
            Street,
            "--part-year",
            "--threshold-kw",
            "30",
            "--tariff",
            tariff,
            "--levels",
            levels,
            "--json");

        var lines = File.ReadAllLines(levels);
        Assert.Equal("home,level_kw", lines[0]);
        Assert.Equal(JsonDocument.Parse(output).RootElement.GetProperty("homes").GetArrayLength(), lines.Length - 1);
        Assert.All(lines.Skip(1), line => Assert.Matches(",([2468]|1[02468])$", line));
    }

    [Theory]
    [InlineData("--step-kw", "0.5", "1")]
    [InlineData("--levels-kw", "5,0.1,1.25", "1.25")]
    [InlineData("--minimum-kw", "3", "3")]
    public async Task The_advice_keeps_to_the_levels_on_sale(string option, string value, string levelKw)
    {
        var (_, output, _) = await RunAsync("tariff", WriteYears(1, "flat"), option, value);

        Assert.StartsWith($"flat should subscribe to {levelKw} kW", output);
    }

    [Fact]
    public async Task What_der_series_prints_reads_back_the_same()
    {
        var (_, plain, _) = await RunAsync("series", Street, "--csv");

        var (_, again, _) = await RunAsync("series", folder.Write("plain.csv", plain), "--csv");

        Assert.StartsWith("home,start,import_kwh", plain);
        Assert.Equal(plain, again);
    }

    [Theory]
    [InlineData("", "--part-year")]
    [InlineData("--part-year --static-excess 0.005", "must be above the energy price")]
    [InlineData("--part-year --voll 0.001", "must be above the energy price")]
    [InlineData("--part-year --window-minutes 15", "longer than the settlement step")]
    [InlineData("--static-price -1", "--static-price must be")]
    [InlineData("--steepness 0", "--steepness must be")]
    [InlineData("--threshold-kw 5 --activated-hours 9", "Choose one")]
    [InlineData("--from 2031-01-01", "No readings")]
    [InlineData("--tariff norway", "norway-elvia")]
    [InlineData("--csv --json", "Choose one")]
    public async Task Wrong_options_are_explained(string options, string cause)
    {
        var (code, output, error) = await RunAsync([
            "tariff",
            Street,
            .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ]);

        Assert.Equal((2, ""), (code, output));
        Assert.Contains(cause, error);
    }

    public void Dispose() => folder.Dispose();

    private static async Task<(int Code, string Output, string Error)> RunAsync(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        return (await DerCommand.RunAsync(arguments, output, error), output.ToString(), error.ToString());
    }

    /// <summary>
    /// The first home draws 1.2 kW in every tenth hour, which is more than the 711 hours that make a kW worth buying.
    /// </summary>
    private string WriteYears(int count, params string[] homes)
    {
        var rows =
            from hour in Enumerable.Range(0, count * 8760)
            let loads = homes.Select((_, home) => home == 0 ? (hour % 10 == 0 ? 1.2 : 0.3) : hour * 7919L * home % 3001 / 1000.0)
            select $"{new DateTime(2025, 1, 1).AddHours(hour):s},{string.Join(',', loads)}";
        return folder.Write(
            $"{homes[0]}.csv",
            string.Join('\n', rows.Prepend($"time,{string.Join(',', homes.Select(home => $"{home} (kWh)"))}")));
    }
}
