using Der.Protocol;

namespace Der.Operations;

/// <summary>A home's stored readings that start in a period: oldest first, and each period once.</summary>
public delegate IReadOnlyList<Reading> ReadingSource(string homeId, DateTimeOffset from, DateTimeOffset to);
