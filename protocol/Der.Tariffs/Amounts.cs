namespace Der.Tariffs;

internal static class Amounts
{
    /// <summary>Finer than any meter, and coarser than binary rounding.</summary>
    public const int Decimals = 7;

    /// <summary>A measured kW or kWh as a decimal, so that sums do not depend on their order.</summary>
    public static decimal Exact(double measured) => Math.Round((decimal)measured, Decimals);
}
