using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Dynamics;

/// <summary>Ghosts that one tile needs from another, or from itself across a periodic edge.</summary>
/// <param name="Source">The nodes, as the sender numbers them.</param>
/// <param name="Ghosts">The same nodes, as the receiver does.</param>
internal readonly record struct GhostLink(NodeBox Source, NodeBox Ghosts);

/// <summary>Ways to share a grid among tiles, and who then talks to whom.</summary>
internal static class Tiling
{
    /// <summary>Nearly equal tiles, listed back and forth, so that neighbours in the list are neighbours on the grid.</summary>
    public static NodeBox[] Even(Grid grid, int across, int up, int deep = 1) =>
        [
            .. Split(grid.Box, 2, deep)
                .SelectMany((slab, k) => k % 2 == 0 ? Split(slab, 1, up) : Split(slab, 1, up).Reverse())
                .SelectMany((bar, k) => k % 2 == 0 ? Split(bar, 0, across) : Split(bar, 0, across).Reverse()),
        ];

    /// <summary>
    /// One tile per weight, with sizes in proportion, by cutting the longest side again and again. A box too small to cut gives
    /// fewer.
    /// </summary>
    public static NodeBox[] Weighted(NodeBox box, ReadOnlySpan<int> weights)
    {
        if (weights.Length == 1 || box.Count < 2)
            return [box];
        int half = weights.Length / 2;
        double share = (double)weights[..half].ToArray().Sum() / weights.ToArray().Sum();
        int axis = ((int[])[1, 2, 0]).MaxBy(box.Length);
        var (from, to) = box.Range(axis);
        int cut = from + Math.Clamp((int)Math.Round(share * (to - from)), 1, to - from - 1);
        return [.. Weighted(box.With(axis, from, cut), weights[..half]), .. Weighted(box.With(axis, cut, to), weights[half..])];
    }

    /// <summary>
    /// Cuts a box into equal bands of whole lines, each of about so many nodes at most. A solid's are about square across.
    /// </summary>
    public static NodeBox[] Bands(NodeBox box, int nodes)
    {
        int slabs = (int)
            Math.Max(1, Math.Round(box.Depth / Math.Max(Math.Sqrt((double)nodes / box.Width), (double)nodes / box.Width / box.Height)));
        return [.. Split(box, 2, slabs).SelectMany(slab => Split(slab, 1, (slab.Count + nodes - 1) / nodes))];
    }

    /// <summary>What one tile sends to another. Both list the links in the same order.</summary>
    /// <param name="depth">Layers of ghosts. A tile may be narrower than that.</param>
    public static IEnumerable<GhostLink> Links(Grid grid, NodeBox sender, NodeBox receiver, int depth) =>
        from image in grid.Images(depth)
        where sender != receiver || image != default
        let ghosts = receiver.Grow(grid.Reach(depth)).Intersect(sender.Shift(image))
        where !ghosts.IsEmpty
        select new GhostLink(ghosts.Shift(image.Opposite), ghosts);

    /// <summary>Nearly equal parts along an axis; fewer if it has fewer nodes.</summary>
    private static IEnumerable<NodeBox> Split(NodeBox box, int axis, long parts)
    {
        parts = Math.Clamp(parts, 1, box.Length(axis));
        int Cut(int k) => box.Range(axis).From + (int)((long)box.Length(axis) * k / parts);
        return Enumerable.Range(0, (int)parts).Select(k => box.With(axis, Cut(k), Cut(k + 1)));
    }
}
