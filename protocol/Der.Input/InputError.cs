namespace Der.Input;

/// <summary>One mistake in a user's file.</summary>
/// <param name="Line">Counted from 1; null when the mistake concerns the file as a whole.</param>
/// <param name="Cause">Names the element or field, what is wrong with it and, where possible, the fix.</param>
public sealed record InputError(string File, int? Line, string Cause)
{
    /// <summary>Counted from 1. Files written on one long line need it.</summary>
    public int? Column { get; init; }

    public override string ToString() => (Line, Column) switch
    {
        (null, _) => $"{File}: {Cause}",
        (_, null) => $"{File}:{Line}: {Cause}",
        _ => $"{File}:{Line}:{Column}: {Cause}",
    };
}
