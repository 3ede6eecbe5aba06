using Peridot.Numerics.Geometry;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Forces;

/// <summary>
/// Gives each bond a strength of its own, so that no line of the grid is easier for a crack than its neighbours. It is a hash of where the
/// bond lies, and so the same at both its ends, on any tiling, and in the grid's mirror images.
/// </summary>
internal sealed class BondScatter(Grid grid, TileLayout layout, Offset[] offsets, double size, int seed)
{
    /// <summary>A factor within 1 ± the size.</summary>
    public double Of(int index, int bond)
    {
        var (column, row) = layout.Node(index);
        var (across, up) = offsets[bond];
        long x = Middle(column, across, grid.Columns, grid.PeriodicX),
            y = Middle(row, up, grid.Rows, grid.PeriodicY);

        // The place along each axis goes with the bond's extent along it, and the two axes in either order.
        ulong first = Mix((ulong)(Math.Abs(x) << 8 | (long)Math.Abs(across))),
            second = Mix((ulong)(Math.Abs(y) << 8 | (long)Math.Abs(up))),
            hash = Mix(first + second + (ulong)Math.Sign((double)x * y * across * up) + ((ulong)seed << 32));
        return 1 + size * ((hash >> 11) / (double)(1L << 52) - 1);
    }

    /// <summary>From the grid's centre to a bond's middle, in half cells. On a periodic seam, both ways are as far, so it is 0.</summary>
    private static long Middle(int node, int step, int nodes, bool periodic)
    {
        long place = 2L * node + step + 1;
        return !periodic ? place - nodes
            : (place % (2L * nodes) + 2L * nodes) % (2L * nodes) is > 0 and var wrapped ? wrapped - nodes
            : 0;
    }

    /// <summary>The finaliser of SplitMix64.</summary>
    private static ulong Mix(ulong value)
    {
        value += 0x9E3779B97F4A7C15;
        value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9;
        value = (value ^ value >> 27) * 0x94D049BB133111EB;
        return value ^ value >> 31;
    }
}
