namespace Der.Grid.OpenDss.Syntax;

/// <summary>
/// The commands, options or properties that can stand in one place, in OpenDSS's own order. The order decides what an
/// abbreviation means, and where a value without a name goes.
/// </summary>
internal sealed class Vocabulary
{
    private readonly string[] words;
    private readonly bool[] hasEffect;
    private readonly Dictionary<string, int> exact = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="list">Words in lower case. A minus in front marks one that has no effect on a power flow.</param>
    public Vocabulary(string list)
    {
        var entries = list.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        words = Array.ConvertAll(entries, entry => entry.TrimStart('-'));
        hasEffect = Array.ConvertAll(entries, entry => entry[0] != '-');
        for (var index = 0; index < words.Length; index++)
        {
            exact.TryAdd(words[index], index);
        }
    }

    public int Count => words.Length;

    public string this[int index] => words[index];

    public bool HasEffect(int index) => hasEffect[index];

    /// <summary>The exact word, or else the first that starts with the text.</summary>
    public int? Find(string text) => exact.TryGetValue(text, out var index) ? index : FindShortFor(text);

    private int? FindShortFor(string text)
    {
        var index = Array.FindIndex(words, word => word.StartsWith(text, StringComparison.OrdinalIgnoreCase));
        return index >= 0 && text.Length > 0 ? index : null;
    }
}
