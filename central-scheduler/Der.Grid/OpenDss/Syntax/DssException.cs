namespace Der.Grid.OpenDss.Syntax;

/// <summary>A mistake in a script. Whoever catches it knows the file, the line and the element, and adds them.</summary>
internal sealed class DssException(string cause) : Exception(cause)
{
    private const int MaxQuoted = 60;

    public static DssException Unsupported(string what) => new($"{what} would change the result and is not supported");

    /// <summary>The user's text in quotes, cut short and with nothing in it that a terminal would obey.</summary>
    public static string Quote(string text)
    {
        var shown = string.Concat(text.Take(MaxQuoted).Select(character => char.IsControl(character) ? '?' : character));
        return text.Length > MaxQuoted ? $"'{shown}...'" : $"'{shown}'";
    }
}
