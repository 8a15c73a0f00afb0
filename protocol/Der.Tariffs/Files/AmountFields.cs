using Der.Input.Documents;

namespace Der.Tariffs;

internal static class AmountFields
{
    public const int MaxItems = 1000;

    public static Bounds Kw => Bounds.Between(0, 1e6);

    private static Bounds Money => Bounds.Between(0, 1e9);

    public static decimal Price(this Fields fields, string name) => (decimal)fields.Number(name, Money);

    public static decimal? OptionalPrice(this Fields fields, string name) => (decimal?)fields.OptionalNumber(name, Money);

    public static double? OptionalKw(this Fields fields, string name) => fields.OptionalNumber(name, Kw);

    public static List<T> Objects<T>(this Fields fields, string name, Func<Fields, T> read) =>
        [.. fields.OptionalList(name, MaxItems).Select(item => read(item.AsObject()))];
}
