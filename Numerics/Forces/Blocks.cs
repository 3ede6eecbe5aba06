using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Forces;

/// <summary>
/// Cuts a zone of a sheet into the pieces that threads take one at a time. Columns start on cache lines. Every horizontal cut costs a
/// horizon of repeated work on both sides, so there are as few as will keep the threads evenly busy.
/// </summary>
internal static class Blocks
{
    /// <summary>How many times as long a chunk with storage takes as an intact one.</summary>
    private const int StoredCost = 2;

    /// <summary>With this many horizons of rows for each thread, further cuts cost next to nothing.</summary>
    private const int Tall = 100;

    public static NodeBox[] Cut(TileLayout layout, Zones zones, BondTable bonds, int widest, int threads) =>
        [
            .. from region in zones == Zones.Rim ? layout.Owned.Without(layout.Core) : [zones == Zones.All ? layout.Owned : layout.Core]
            where !region.IsEmpty
            from block in Cut(layout, region, bonds, widest, threads)
            select block,
        ];

    private static NodeBox[] Cut(TileLayout layout, NodeBox region, BondTable bonds, int widest, int threads)
    {
        int strips = (region.Width + widest - 1) / widest,
            width = TileLayout.RoundUp((region.Width + strips - 1) / strips);
        NodeBox[] columns =
        [
            .. Enumerable
                .Range(0, strips)
                .Select(strip =>
                    region with
                    {
                        Left = region.Left + strip * width,
                        Right = Math.Min(region.Right, region.Left + (strip + 1) * width),
                    }
                ),
        ];

        // Two threads can share a block from its two ends.
        int wanted = region.Height >= Tall * layout.Reach * threads ? threads : (threads + 1) / 2,
            bands = Math.Clamp(region.Height / layout.Reach / 4, 1, (wanted + strips - 1) / strips);
        int[] cuts = bands == 1 ? [region.Bottom, region.Top] : Balanced(layout, region, bonds, bands);
        return
        [
            .. cuts.Zip(cuts.Skip(1))
                .SelectMany(band => columns.Select(column => column with { Bottom = band.First, Top = band.Second }))
                .Where(block => !block.IsEmpty),
        ];
    }

    /// <summary>Bands of equal cost, given where the damage is now.</summary>
    private static int[] Balanced(TileLayout layout, NodeBox region, BondTable bonds, int bands)
    {
        int chunks = layout.Stride / bonds.Lanes;
        var costs = new long[region.Height + 1];
        for (int line = 0; line < region.Height; line++)
        {
            costs[line + 1] = costs[line] + chunks;
            foreach (
                double[]? state in bonds.Chunks.AsSpan(layout.Index(region.Line(line)) / layout.Stride * chunks, chunks)
            )
                costs[line + 1] += state is null ? 0 : StoredCost - 1;
        }

        int Cut(int band)
        {
            int found = Array.BinarySearch(costs, costs[^1] * band / bands);
            return region.Bottom + (found < 0 ? ~found : found);
        }

        return [.. Enumerable.Range(0, bands + 1).Select(Cut)];
    }
}
