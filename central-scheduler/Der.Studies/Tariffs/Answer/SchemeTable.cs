namespace Der.Studies.Tariffs;

internal static class SchemeTable
{
    public static string[] Columns => ["Scheme", "Currency", "Power charges", "Whole bill", "Lowest home", "Highest home"];

    public static IEnumerable<string[]> Rows(TariffStudy study) =>
        from scheme in study.Settings.Schemes.Index()
        let results = study.Homes.Select(home => home.Schemes[scheme.Index]).ToList()
        let mark = results.Exists(result => result.IsLowerBound) ? "at least " : ""
        select new[]
        {
            scheme.Item.Name,
            scheme.Item.Currency,
            $"{mark}{results.Sum(result => result.Capacity):N0}",
            $"{mark}{results.Sum(result => result.Money):N0}",
            $"{results.Min(result => result.Money):N0}",
            $"{results.Max(result => result.Money):N0}",
        };
}
