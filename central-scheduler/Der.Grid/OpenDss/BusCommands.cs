using Der.Grid.OpenDss.Syntax;

namespace Der.Grid.OpenDss;

/// <summary>The commands that say something about a bus by its name.</summary>
internal static class BusCommands
{
    public static void SetBase(Script script, ReadOnlySpan<Parameter> parameters)
    {
        if (parameters is not [var bus, var (name, kv), ..])
        {
            throw new DssException("SetkVBase needs a bus and its kVLL or kVLN");
        }

        var isLineToNeutral = "kvln".Equals(name, StringComparison.OrdinalIgnoreCase);
        script.BaseVolts[bus.Value.Text] = 1000 * kv.Positive() / (isLineToNeutral ? 1 : Math.Sqrt(3));
    }

    public static void SetCoordinates(Script script, ReadOnlySpan<Parameter> parameters)
    {
        if (parameters is not [var bus, var x, var y, ..])
        {
            throw new DssException("SetBusXY needs a bus, x and y");
        }

        script.Coordinates[bus.Value.Text] = (x.Value.Number(), y.Value.Number());
    }

    /// <summary>Rows of bus, x and y. Coordinates serve only for drawing, so any other row is passed over.</summary>
    public static void ReadCoordinates(Script script, string text, bool isLatitudeFirst)
    {
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            if (Tokenizer.Split(line) is [var bus, var first, var second, ..]
                && Value.TryParse(first.Value.Text, out var x) && Value.TryParse(second.Value.Text, out var y))
            {
                script.Coordinates[bus.Value.Text] = isLatitudeFirst ? (y, x) : (x, y);
            }
        }
    }
}
