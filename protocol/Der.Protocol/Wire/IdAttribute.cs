using System.ComponentModel.DataAnnotations;

namespace Der.Protocol;

[AttributeUsage(AttributeTargets.Property)]
internal sealed class IdAttribute() : ValidationAttribute("{0} must be 1 to 64 letters, digits, dots, hyphens or underscores.")
{
    public override bool IsValid(object? value) => Topic.IsValidId(value as string);
}
