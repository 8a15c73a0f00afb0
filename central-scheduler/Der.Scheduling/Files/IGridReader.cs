using Der.Input.Documents;

namespace Der.Scheduling.Files;

/// <summary>Reads one kind of <c>network</c>.</summary>
internal interface IGridReader
{
    /// <summary>The places that one <c>node</c> of a device names. None if it is wrong, which has then been reported.</summary>
    int[] Find(Value reference);

    /// <summary>How many nodes or connections each interval adds to the problem.</summary>
    int Size { get; }
}
