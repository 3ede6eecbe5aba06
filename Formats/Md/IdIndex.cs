namespace Peridot.Formats.Md;

/// <summary>
/// Finds a frame's rows by atom id: through a table where ids are dense, as they usually are, and by hashing where they are not.
/// </summary>
internal sealed class IdIndex
{
    private readonly List<long> ids;
    private readonly int[]? table;
    private readonly Dictionary<long, int> sparse = [];

    public IdIndex(AtomRecords frame)
    {
        ids = frame.Ids;
        table = ids.Min() >= 0 && ids.Max() < 4L * ids.Count + 1000 ? new int[ids.Max() + 1] : null;
        for (int row = 0; row < ids.Count; row++)
        {
            if (Find(ids[row]) >= 0)
                throw new InputException(
                    $"{frame.Place}: the id {ids[row]} appears twice in this frame. Give every atom its own id, or add a frame column."
                );
            if (table is null)
                sparse[ids[row]] = row;
            else
                table[ids[row]] = row + 1;
        }
    }

    /// <summary>The row, or -1.</summary>
    public int Find(long id) =>
        table is null ? sparse.GetValueOrDefault(id, -1)
        : id >= 0 && id < table.Length ? table[id] - 1
        : -1;

    /// <summary>The rows by rising id.</summary>
    public int[] InOrder() => [.. Enumerable.Range(0, ids.Count).OrderBy(row => ids[row])];
}
