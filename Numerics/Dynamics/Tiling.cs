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
    /// <param name="efforts">If these cover the box, the tiles' efforts are in proportion, and not their sizes.</param>
    public static NodeBox[] Weighted(NodeBox box, ReadOnlySpan<int> weights, Effort[]? efforts = null) =>
        Bisect(box, box, weights, efforts);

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

    /// <param name="plain">The box as it would be without efforts. It chooses the axis, so that each tile stays about where it was.</param>
    private static NodeBox[] Bisect(NodeBox box, NodeBox plain, ReadOnlySpan<int> weights, Effort[]? efforts)
    {
        int axis = ((int[])[1, 2, 0]).MaxBy(plain.Length),
            half = weights.Length / 2;
        if (half == 0 || Math.Min(box.Length(axis), plain.Length(axis)) < 2)
            return [box];
        double share = (double)weights[..half].ToArray().Sum() / weights.ToArray().Sum();
        (NodeBox, NodeBox) Halves(NodeBox whole, double first)
        {
            var (from, to) = whole.Range(axis);
            int cut = from + Math.Clamp((int)Math.Round(first), 1, to - from - 1);
            return (whole.With(axis, from, cut), whole.With(axis, cut, to));
        }

        var (plainLow, plainHigh) = Halves(plain, share * plain.Length(axis));
        var (low, high) = efforts is null ? (plainLow, plainHigh) : Halves(box, Layers(box, axis, share, efforts));
        return [.. Bisect(low, plainLow, weights[..half], efforts), .. Bisect(high, plainHigh, weights[half..], efforts)];
    }

    /// <summary>How many of a box's first layers along an axis take a share of its effort.</summary>
    private static double Layers(NodeBox box, int axis, double share, Effort[] efforts)
    {
        var layers = new double[box.Length(axis)];
        foreach (var (whole, seconds) in efforts)
        {
            var part = whole.Intersect(box);
            for (int k = 0; !part.IsEmpty && k < part.Length(axis); k++)
                layers[part.Range(axis).From - box.Range(axis).From + k] += seconds * part.Count / whole.Count / part.Length(axis);
        }

        double left = share * layers.Sum();
        int count = 0;
        for (; count < layers.Length - 1 && left > layers[count] / 2; count++)
            left -= layers[count];
        return count;
    }

    /// <summary>Nearly equal parts along an axis; fewer if it has fewer nodes.</summary>
    private static IEnumerable<NodeBox> Split(NodeBox box, int axis, long parts)
    {
        parts = Math.Clamp(parts, 1, box.Length(axis));
        int Cut(int k) => box.Range(axis).From + (int)((long)box.Length(axis) * k / parts);
        return Enumerable.Range(0, (int)parts).Select(k => box.With(axis, Cut(k), Cut(k + 1)));
    }
}
