using System.Text.RegularExpressions;

namespace Der.Tables.Series;

internal static partial class Units
{
    /// <summary>The first unit that a heading or cell names, as in "energy(kWh/hh)", "load_kw" or "ImportKwh".</summary>
    public static Unit? In(string text)
    {
        var match = Named().Match(Spaced().Replace(text, "$1W$2"));
        Unit? unit = match.Success ? Enum.Parse<Unit>(match.Value, ignoreCase: true) : null;
        return unit == Unit.Kwh && PerHour().IsMatch(text) ? Unit.Kw : unit;
    }

    /// <summary>Whether a cell is a unit and nothing else, perhaps in brackets.</summary>
    public static bool IsOne(string cell) => Alone().IsMatch(cell);

    public static string Without(string heading) => Trailing().Replace(Spaced().Replace(heading, "$1W$2"), "");

    public static bool IsPower(this Unit unit) => unit is Unit.W or Unit.Kw or Unit.Mw;

    /// <summary>Multiplies a value into kW or kWh.</summary>
    public static double ToKilo(this Unit unit) => unit switch
    {
        Unit.W or Unit.Wh => 0.001,
        Unit.Mw or Unit.Mwh => 1000,
        _ => 1,
    };

    public static string Symbol(this Unit unit) => unit.ToString().Replace('w', 'W').Replace('K', 'k');

    /// <summary>"k Wh" and "kW·h" must not be taken for Wh and kW.</summary>
    [GeneratedRegex(@"(?<!\p{L})([km])[ _]?w[ _·.*-]?(h)(?!\p{L})", RegexOptions.IgnoreCase)]
    private static partial Regex Spaced();

    [GeneratedRegex(@"kwh/h(?!\p{L})", RegexOptions.IgnoreCase)]
    private static partial Regex PerHour();

    [GeneratedRegex(
        @"(?:kwh|(?<!\p{L})(?:kw|mwh|mw|wh)|(?<![\p{L}\d])w(?!\d)|(?-i:(?<=\p{Ll})(?:Kw|KW|Wh)))(?!\p{L})",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Named();

    [GeneratedRegex(@"^[(\[]?(\S{1,4}/)?[km]?wh?(/\w{1,3})?[)\]]?$", RegexOptions.IgnoreCase)]
    private static partial Regex Alone();

    [GeneratedRegex(@"[\s_]*([(\[（][^()\[\]]*\b[km]?wh?\b[^()\[\]]*[)\]）].*|[\s_][km]?wh?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Trailing();
}
