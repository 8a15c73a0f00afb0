using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Der.Protocol;

/// <summary>A type with a rule that spans several fields.</summary>
internal interface IHasRules
{
    /// <summary>The rule that is broken, or null.</summary>
    string? FindFault();
}

/// <summary>Enforces the messages' validation attributes while they are read, so that a fault comes with its JSON path.</summary>
internal static class FieldRules
{
    public static void AddTo(JsonTypeInfo type)
    {
        foreach (var property in type.Properties)
        {
            AddTo(property);
        }

        if (type.Type.IsAssignableTo(typeof(IHasRules)))
        {
            type.OnDeserialized = value => ThrowIf(((IHasRules)value).FindFault());
        }
    }

    public static IEnumerable<T> Attributes<T>(JsonPropertyInfo? property) =>
        property?.AttributeProvider?.GetCustomAttributes(inherit: true).OfType<T>() ?? [];

    public static string? FindRepeatedId(IEnumerable<string> ids)
    {
        var seen = new HashSet<string>();
        var repeated = ids.FirstOrDefault(id => !seen.Add(id));
        return repeated is null ? null : $"the id '{repeated}' is used twice.";
    }

    private static void AddTo(JsonPropertyInfo property)
    {
        if (property.Set is not { } store)
        {
            return;
        }

        var rules = Attributes<ValidationAttribute>(property).ToArray();
        property.Set = (owner, value) =>
        {
            if (value is not null)
            {
                ThrowIf(rules.FirstOrDefault(rule => !rule.IsValid(value))?.FormatErrorMessage(property.Name));
                ThrowIf(HasMissingItem(value) ? $"{property.Name} must not contain null." : null);
            }

            store(owner, value);
        };
    }

    // Lists of numbers may hold null; lists of objects may not.
    private static bool HasMissingItem(object value) =>
        value is IEnumerable<object?> items && items.Any(item => item is null);

    private static void ThrowIf(string? fault)
    {
        if (fault is not null)
        {
            throw new JsonException(fault);
        }
    }
}
