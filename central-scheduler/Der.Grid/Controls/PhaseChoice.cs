namespace Der.Grid.Controls;

/// <summary>Which phase a control's sensor looks at: one by its number, counted from 1, or one of the named choices.</summary>
internal readonly record struct PhaseChoice(int Number)
{
    public static PhaseChoice First => new(1);

    public static PhaseChoice Mean => new(-1);

    public static PhaseChoice Highest => new(-2);

    public static PhaseChoice Lowest => new(-3);

    /// <summary>The index of the chosen phase. One that does not exist, and the mean, stand for the first.</summary>
    public int Among(int phases, Func<int, double> magnitude)
    {
        if (this == Highest || this == Lowest)
        {
            var sign = this == Highest ? 1 : -1;
            return Enumerable.Range(0, phases).MaxBy(phase => sign * magnitude(phase));
        }

        return Number >= 1 && Number <= phases ? Number - 1 : 0;
    }

    public double Measure(int phases, Func<int, double> magnitude) =>
        this == Mean ? Enumerable.Range(0, phases).Average(magnitude) : magnitude(Among(phases, magnitude));
}
