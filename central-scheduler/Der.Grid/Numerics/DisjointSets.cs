namespace Der.Grid.Numerics;

internal sealed class DisjointSets(int count)
{
    private readonly int[] parents = [.. Enumerable.Range(0, count)];

    public void Join(int first, int second) => parents[Find(first)] = Find(second);

    public bool AreJoined(int first, int second) => Find(first) == Find(second);

    private int Find(int member)
    {
        while (parents[member] != member)
        {
            member = parents[member] = parents[parents[member]];
        }

        return member;
    }
}
