using System.Globalization;
using Der.Input.Documents;
using NodaTime;

namespace Der.Tables.Series;

/// <summary>The ways in which readings fall short, the gravest first.</summary>
public enum Oddity
{
    Conflict,
    SkippedTime,
    RegisterJump,
    TooCoarse,
    Gap,
    Repeated,
    Replaced,
    Added,
    Negative,
}

/// <summary>How often one series has one oddity. A gap is a stretch without readings, of any length.</summary>
/// <param name="First">On the local clock.</param>
public sealed record Finding(string Series, Oddity Oddity, int Count, DateTimeOffset First)
{
    public string Text => $"{Wording.Quote(Series)} has {Count:N0} {What(Oddity, Count)}, {(Count > 1 ? "the first " : "")}at "
        + $"{At}{Outcome(Oddity)}";

    private string At => First.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);

    /// <summary>A line for each series, or one line for all where many share an oddity.</summary>
    public static IEnumerable<string> Summarise(IEnumerable<Finding> findings)
    {
        foreach (var kind in findings.GroupBy(finding => finding.Oddity).OrderBy(kind => kind.Key))
        {
            var (most, total) = (kind.MaxBy(finding => finding.Count) ?? kind.First(), kind.Sum(finding => (long)finding.Count));
            var all =
                $"{kind.Count():N0} homes have {total:N0} {What(kind.Key, total)} in all (most in {Wording.Quote(most.Series)}, "
                    + $"from {most.At}){Outcome(kind.Key)}";
            foreach (var line in kind.Count() > 2 ? [all] : kind.Select(finding => finding.Text))
            {
                yield return line;
            }
        }
    }

    private static string What(Oddity oddity, long count) => (oddity switch
    {
        Oddity.Conflict or Oddity.Replaced => "duplicate# with different values",
        Oddity.SkippedTime => "reading# in the hour that the clock skips",
        Oddity.RegisterJump => "jump# in the register",
        Oddity.TooCoarse => "reading# of more than an hour",
        Oddity.Gap => "gap#",
        Oddity.Negative => "negative reading#",
        _ => "duplicate#",
    }).Replace("#", count == 1 ? "" : "s");

    private static string Outcome(Oddity oddity) => oddity switch
    {
        Oddity.Conflict => "; left out (see --duplicates and, for a clock change, --time-zone)",
        Oddity.SkippedTime => "; left out (is --time-zone right?)",
        Oddity.RegisterJump or Oddity.TooCoarse => "; left out",
        Oddity.Gap => "; gaps are not filled in",
        Oddity.Repeated => "; each counted once",
        Oddity.Replaced => "; the last value is used",
        Oddity.Added => "; added up",
        _ => "; export counts as no load",
    };
}

/// <summary>Collects one series' findings.</summary>
internal sealed class Findings
{
    private readonly SortedDictionary<Oddity, (int Count, long First)> found = [];

    public void Add(Oddity oddity, long utcSeconds) => found[oddity] = found.TryGetValue(oddity, out var earlier)
        ? (earlier.Count + 1, Math.Min(earlier.First, utcSeconds))
        : (1, utcSeconds);

    public List<Finding> For(string series, DateTimeZone zone) =>
        [
            .. found.Select(entry => new Finding(
                series,
                entry.Key,
                entry.Value.Count,
                Instant.FromUnixTimeSeconds(entry.Value.First).InZone(zone).ToDateTimeOffset())),
        ];
}
