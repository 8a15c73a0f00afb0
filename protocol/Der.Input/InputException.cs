namespace Der.Input;

/// <summary>The user's input cannot be used. Commands list the errors and show no stack trace.</summary>
public sealed class InputException(IReadOnlyList<InputError> errors) : Exception(string.Join(Environment.NewLine, errors))
{
    public InputException(InputError error)
        : this([error])
    {
    }

    public IReadOnlyList<InputError> Errors { get; } = errors;
}
