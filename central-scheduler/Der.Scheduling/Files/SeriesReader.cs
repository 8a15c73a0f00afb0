using Der.Grid.Linear;
using Der.Input.Documents;

namespace Der.Scheduling.Files;

/// <summary>Reads fields that hold one number for the whole plan, or a list with one for each interval.</summary>
/// <param name="intervals">Zero if the file's intervals could not be read, so that lengths cannot be checked.</param>
internal sealed class SeriesReader(int intervals)
{
    public int Intervals => intervals;

    public Series Required(Fields fields, string name, Bounds bounds) => Read(fields.Required(name), bounds) ?? default;

    public Series? Optional(Fields fields, string name, Bounds bounds) => Read(fields.Optional(name), bounds);

    /// <summary>
    /// A limit that applies both ways, unless a direction has its own. Null in a list lifts it for that interval.
    /// </summary>
    public (Series ImportKw, Series ExportKw) Limits(Fields fields)
    {
        var both = Limit("limitKw") ?? Series.Unlimited;
        return (Limit("importLimitKw") ?? both, Limit("exportLimitKw") ?? both);

        Series? Limit(string name) => Read(fields.Optional(name), Ranges.Amount, forNull: double.PositiveInfinity);
    }

    private Series? Read(Value? field, Bounds bounds, double? forNull = null)
    {
        if (field is not { } value)
        {
            return null;
        }

        if (!value.IsList)
        {
            return (Series)value.AsNumber(bounds);
        }

        double[] values = [.. value.AsList().Select(item => item.IsNull && forNull is { } none ? none : item.AsNumber(bounds))];
        if (values.Length != intervals && intervals > 0)
        {
            value.Report($"has {values.Length} values for {intervals} intervals; give one number, or one for each interval");
            return null;
        }

        return (Series)values;
    }
}
