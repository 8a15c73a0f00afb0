namespace Der.Tables.Reading;

/// <summary>Walks through the text of a date or a time.</summary>
internal ref struct Cursor(ReadOnlySpan<char> text)
{
    public ReadOnlySpan<char> Rest { get; private set; } = text;

    public readonly char Next => Rest.IsEmpty ? '\0' : Rest[0];

    public bool Take(char letter)
    {
        var isThere = !Rest.IsEmpty && Rest[0] == letter;
        Rest = isThere ? Rest[1..] : Rest;
        return isThere;
    }

    public bool Take(string word)
    {
        var isThere = Rest.StartsWith(word, StringComparison.OrdinalIgnoreCase);
        Rest = isThere ? Rest[word.Length..] : Rest;
        return isThere;
    }

    /// <summary>Returns how many digits there were.</summary>
    public int Digits(int atMost, out int value)
    {
        var text = Rest;
        var count = 0;
        for (value = 0; count < atMost && count < text.Length && char.IsAsciiDigit(text[count]); count++)
        {
            value = (value * 10) + (text[count] - '0');
        }

        Rest = text[count..];
        return count;
    }

    public ReadOnlySpan<char> Letters()
    {
        var count = 0;
        while (count < Rest.Length && char.IsLetter(Rest[count]))
        {
            count++;
        }

        var letters = Rest[..count];
        Rest = Rest[count..];
        return letters;
    }

    public void SkipSpaces() => Rest = Rest.TrimStart();

    public void SkipAny(string letters) => Rest = Rest.TrimStart(letters);
}
