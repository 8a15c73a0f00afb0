using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Der.Protocol;

/// <summary>Tells a home that the DSO could not use one of its messages.</summary>
public sealed record Refusal : IMessage
{
    public static Channel Channel => Channel.Refusal;

    [Description("The topic of the refused message.")]
    [Length(1, 200)]
    public required string Topic { get; init; }

    [Description("The place and the cause, for a person to read.")]
    [Length(1, Bounds.MaxReasonLength)]
    public required string Reason { get; init; }
}
