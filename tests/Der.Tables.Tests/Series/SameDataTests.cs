using Der.Tables.Series;
using MiniExcelLibs;
using NodaTime;

namespace Der.Tables.Tests.Series;

/// <summary>One home's load across both clock changes, saved in many forms.</summary>
public sealed class SameDataTests : IDisposable
{
    private static readonly DateTimeZone Oslo = DateTimeZoneProviders.Tzdb["Europe/Oslo"];
    private static readonly DateTimeOffset First = new(2025, 3, 25, 0, 0, 0, TimeSpan.FromHours(1));

    private static readonly Hour[] Hours =
    [
        .. Enumerable.Range(0, 220 * 24)
            .Select(index => new Hour(Local(index), Local(index + 1), ((index * 7919 % 2999) + 1) / 1000m)),
    ];

    private static readonly Dictionary<string, Func<IEnumerable<string>>> Forms = new()
    {
        ["UTC"] = () => Lines("timestamp,kWh", hour => $"{hour.Start.UtcDateTime:s}Z,{hour.Kwh}"),
        ["offsets"] = () => Lines("Consumption (kWh), Start, End", hour => $"{hour.Kwh}, {hour.Start:o}, {hour.End:o}"),
        ["Unix time"] = () => Lines("time,energy_kwh", hour => $"{hour.Start.ToUnixTimeSeconds()},{hour.Kwh}"),
        ["local"] = () =>
            Lines("Fra;Til;KWH 60 Forbruk", hour =>
                $"{hour.Start:dd.MM.yyyy HH:mm};{hour.End:dd.MM.yyyy HH:mm};{Comma(hour.Kwh)}"),
        ["no header"] = () => Hours.Select(hour => $"{hour.Start:yyyy-MM-dd HH:mm},{hour.Kwh}"),
        ["newest first"] = () => Lines("time,kW", hour => $"{hour.Start:s},{hour.Kwh}").Skip(1).Reverse().Prepend("time,kW"),
        ["ends"] = () => Lines("Period end,Wh", hour => $"{hour.End:s},{hour.Kwh * 1000:0}"),
        ["month first"] = () =>
            Lines("DATE,TIME,USAGE,UNITS", hour => $"{hour.Start:M/d/yyyy},{hour.Start:h:mm tt},{hour.Kwh},kWh"),
        ["hours from 0"] = () =>
            Lines("date\thour\tload (kW)", hour => $"{hour.Start:yyyy-MM-dd}\t{hour.Start.Hour}\t{hour.Kwh}"),
        ["hours from 1"] = () => Lines("date,hour,kWh", hour => $"{hour.Start:yyyy-MM-dd},{hour.Start.Hour + 1},{hour.Kwh}"),
        ["up to 24:00"] = () =>
            Lines("fecha,hora,consumo", hour => $"{hour.Start:yyyy/MM/dd},{hour.Start.Hour + 1:00}:00,{hour.Kwh}"),
        ["hours as fractions"] = () =>
            Lines("date,hour,Energy k Wh", hour => $"{hour.Start:yyyy-MM-dd},{hour.Start.Hour}.0,{hour.Kwh}"),
        ["units in cells"] = () => Lines("time;value", hour => $"{hour.Start:s};{hour.Kwh * 1000:0} Wh"),
        ["a column for each part"] = () =>
            Lines("Year,Month,Day,Hour,Minute,kWh", hour => $"{hour.Start:yyyy,M,d,H},0,{hour.Kwh}"),
        ["OBIS codes"] = () =>
            Lines("Zeit,OBIS,kWh", hour => $"{hour.Start:s},1-1:1.29.0,{hour.Kwh}\n{hour.Start:s},1-1:2.29.0,7"),
        ["half-hours up to midnight"] = () => Hours
            .SelectMany(hour => new[] { $"{hour.Start.AddMinutes(30):s},{hour.Kwh}", $"{hour.End:s},{hour.Kwh}" })
            .Prepend("Messzeitpunkt,kW"),
        ["ranges"] = () =>
            Lines("Dato;Time;kWh", hour =>
                $"{hour.Start:dd-MM-yyyy};{hour.Start:HH} - {hour.Start.Hour + 1:00};{Comma(hour.Kwh)}"),
        ["dated ranges"] = () =>
            Lines("Zeitraum;Verbrauch [kWh]", hour => $"{hour.Start:dd.MM.yyyy HH:mm} - {hour.End:HH:mm};{Comma(hour.Kwh)}"),
        ["counted hours"] = () => Days()
            .SelectMany(day => day.Select((hour, index) => $"ES01;{hour.Start:dd/MM/yyyy};{index + 1};{Comma(hour.Kwh)};R"))
            .Prepend("CUPS;Fecha;Hora;Consumo_kWh;Metodo_obtencion"),
        ["row per day"] = () => Days()
            .Select(day => $"{day.Key:yyyy-MM-dd},{string.Join(',', day.Select(hour => hour.Kwh))}")
            .Prepend($"date,{string.Join(',', Enumerable.Range(1, 25).Select(hour => $"H{hour}"))}"),
        ["register"] = () => RunningTotals().Prepend("time,Meter reading (kWh)"),
        ["quarters in W"] = () =>
            Hours
                .SelectMany(hour =>
                    Enumerable.Range(0, 4).Select(quarter => $"{hour.Start.AddMinutes(15 * quarter):s},{hour.Kwh * 1000:0}"))
                .Prepend("time,power_w"),
        ["titles and totals"] = () =>
            [
                "Meter report",
                "From;25.03.2025",
                "To;30.10.2025",
                "",
                "Time;Value;Cost",
                ";kWh;EUR",
                .. Days()
                    .SelectMany(day =>
                        day.Select(hour => $"{hour.Start:s};{Comma(hour.Kwh)};0,10").Append("Sum;99,0;2,40").Append(";;")),
                ";12.345,6;",
                "Printed on 1 November",
            ],
    };

    private readonly ScratchFolder folder = new();

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Each_form_gives_the_same_load(string form)
    {
        var path = folder.Write("home.csv", string.Join("\r\n", Forms[form]()));

        AssertSame(Read(path, new()));
        AssertSame(Read(path, new() { TimeZone = Oslo }));
    }

    [Fact]
    public void A_workbook_gives_the_same_load()
    {
        MiniExcel.SaveAs(
            folder.PathOf("home.xlsx"),
            Hours.Select(hour => new { Time = hour.Start.DateTime, Kwh = (double)hour.Kwh }));

        AssertSame(Read(folder.PathOf("home.xlsx"), new()));
    }

    [Fact]
    public void Long_wide_and_transposed_layouts_give_the_same_homes()
    {
        string[] layouts =
        [
            string.Join('\n', Lines("Wohnung,time,kWh", hour => $"a,{hour.Start:s},{hour.Kwh}\nb,{hour.Start:s},1")),
            string.Join('\n', Lines("time,a (kWh),b (kWh),Total", hour => $"{hour.Start:s},{hour.Kwh},1,{hour.Kwh + 1}")),
            $"home,{string.Join(',', Hours.Select(hour => $"{hour.Start:s}"))}\n"
                + $"a,{string.Join(',', Hours.Select(hour => hour.Kwh))}\nb,1,1,1",
        ];

        Assert.All(layouts.Select(text => Read(folder.Write("homes.csv", text), new())), load =>
        {
            Assert.Equal(["a", "b"], load.Homes.Select(home => home.Name));
            AssertSame(load);
        });
    }

    [Theory]
    [InlineData("home_a,home_b", 2)]
    [InlineData("load 29,load 30", 2)]
    [InlineData("1001,1002,Total load", 2)]
    [InlineData("My usage (kWh),Humidity", 1)]
    [InlineData("Energy (kWh),Power (kW),Export (kWh)", 1)]
    public void Several_homes_are_told_from_one_homes_several_columns(string headings, int homeCount)
    {
        var rows = Lines($"time,{headings}", hour =>
            $"{hour.Start:s}{string.Concat(headings.Split(',').Select(_ => $",{hour.Kwh:0}"))}");

        Assert.Equal(homeCount, Read(folder.Write("homes.csv", string.Join('\n', rows.Take(50))), new()).Homes.Count);
    }

    [Fact]
    public void Overlapping_exports_of_one_meter_are_joined_and_the_overlap_is_reported()
    {
        var rows = Hours.Select(hour => $"707057500012345678,{hour.Start:o},{hour.Kwh}").ToList();
        folder.Write("early.csv", string.Join('\n', rows.Take(3000).Prepend("meter,start,kWh")));
        folder.Write("late.csv", string.Join('\n', rows.Skip(2990).Prepend("meter,start,kWh")));

        var load = Read(folder.Root, new());

        AssertSame(load with { Findings = [] });
        Assert.Equal([(Oddity.Repeated, 10)], load.Findings.Select(finding => (finding.Oddity, finding.Count)));
    }

    public void Dispose() => folder.Dispose();

    private static DateTimeOffset Local(int hour) =>
        Instant.FromDateTimeOffset(First.AddHours(hour)).InZone(Oslo).ToDateTimeOffset();

    private static string Comma(decimal number) => $"{number}".Replace('.', ',');

    private static IEnumerable<string> Lines(string header, Func<Hour, string> row) => Hours.Select(row).Prepend(header);

    private static IEnumerable<IGrouping<DateTime, Hour>> Days() => Hours.GroupBy(hour => hour.Start.Date);

    private static IEnumerable<string> RunningTotals()
    {
        var total = 31_000m;
        return Hours.Select(hour => $"{hour.End:s},{total += hour.Kwh}").Prepend($"{First:s},{total}");
    }

    private static LoadFiles Read(string path, SeriesOptions options) =>
        LoadFiles.Read([path], options, null, TestContext.Current.CancellationToken);

    private static void AssertSame(LoadFiles load)
    {
        var energy = new int[Hours.Length];
        load.Homes[0].SumInto(energy, First, TimeSpan.FromHours(1));

        Assert.Empty(load.Findings);
        Assert.Equal((First, Hours[^1].End), (load.Homes[0].Start, load.Homes[0].End));
        Assert.Equal(Hours.Select(hour => (int)(hour.Kwh * 100_000)), energy);
    }

    private sealed record Hour(DateTimeOffset Start, DateTimeOffset End, decimal Kwh);
}
