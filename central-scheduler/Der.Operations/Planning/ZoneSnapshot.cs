using Der.Grid.Flow;
using Der.Protocol;

namespace Der.Operations.Planning;

/// <param name="BaseLoad">Everything that the plan does not control.</param>
internal sealed record ZoneSnapshot(
    DocumentVersion Version,
    Timeline Timeline,
    ConnectionPowers BaseLoad,
    IReadOnlyList<HomeSnapshot> Homes);
