using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Forces;

/// <summary>Cuts a tile into the pieces that threads take one at a time.</summary>
internal static class Blocks
{
    /// <summary>
    /// Columns start on cache lines. Every cut costs a horizon of repeated work on both sides, so one thread gets no
    /// horizontal cut, and several get blocks that shrink toward the end of the list, where they even out the finish.
    /// </summary>
    public static NodeBox[] Cut(NodeBox tile, int widest, int reach, int threads)
    {
        int strips = (tile.Width + widest - 1) / widest, width = TileLayout.RoundUp((tile.Width + strips - 1) / strips);
        List<NodeBox> blocks = [];
        for (int bottom = tile.Bottom; bottom < tile.Top;)
        {
            int left = tile.Top - bottom, height = threads == 1 ? left : Math.Max(3 * reach, left * 3 / (4 * threads));
            for (int band = 0; band < threads && bottom < tile.Top; band++)
            {
                int top = tile.Top - bottom - height < reach ? tile.Top : bottom + height;
                for (int column = tile.Left; column < tile.Right; column += width)
                    blocks.Add(new NodeBox(column, bottom, Math.Min(tile.Right, column + width), top));
                bottom = top;
            }
        }

        return [.. blocks];
    }
}
