using Der.Tables.Csv;
using Der.Tariffs;

namespace Der.Studies.Tariffs;

internal static class HomesCsv
{
    private const int Decimals = 4;

    /// <summary>With several years, energy and money are expected values, and the peak is the highest.</summary>
    public static void Write(TariffStudy study, TextWriter output)
    {
        var unit = string.Concat(study.Settings.Currency.Where(char.IsLetter)).ToLowerInvariant();
        var columns = new List<(string Name, Func<HomeResult, double?> Value)>
        {
            ("energy_kwh", home => home.EnergyKwh),
            ("peak_kw", home => home.PeakKw),
            ("full_load_hours", home => home.FullLoadHours),
            ($"energy_tariff_{unit}", home => home.EnergyTariff),
        };
        foreach (var kind in new[] { SubscriptionKind.Static, SubscriptionKind.Dynamic, SubscriptionKind.Financial })
        {
            Add(kind, "kw", advice => advice.Continuous.LevelKw);
            Add(kind, "above_kwh", advice => advice.Continuous.AboveKwh);
            Add(kind, $"money_{unit}", advice => advice.Continuous.Money);
            if (kind == SubscriptionKind.Dynamic)
            {
                Add(kind, $"discomfort_{unit}", advice => advice.Continuous.Discomfort);
                Add(kind, $"total_{unit}", advice => advice.Continuous.Total);
            }
        }

        foreach (var kind in new[] { SubscriptionKind.Static, SubscriptionKind.Dynamic })
        {
            Add(kind, "stepped_kw", advice => advice.Stepped.LevelKw);
            Add(kind, $"stepped_total_{unit}", advice => advice.Stepped.Total);
        }

        var csv = new CsvWriter(output, columns.Select(column => column.Name).Prepend("home"));
        foreach (var home in study.Homes)
        {
            csv.Add(home.Home);
            columns.ForEach(column => csv.Add(column.Value(home), Decimals));
            csv.EndRow();
        }

        void Add(SubscriptionKind kind, string name, Func<Advice, double> value) =>
            columns.Add(($"{kind.Word()}_{name}", home => home.AdviceOn(kind) is { } advice ? value(advice) : null));
    }

    /// <summary>The table that the server imports as subscriptions.</summary>
    public static void WriteLevels(TariffStudy study, SubscriptionKind tariff, string path)
    {
        using var csv = CsvWriter.Create(path, ["home", "level_kw"]);
        foreach (var home in study.Homes)
        {
            csv.Add(home.Home).Add(home.AdviceOn(tariff)?.Advised.LevelKw, Decimals).EndRow();
        }
    }
}
