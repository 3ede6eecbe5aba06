using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Forces;

/// <summary>
/// Gives each bond a strength of its own, so that no line of the grid is easier for a crack than its neighbours. It is a hash of where the
/// bond lies, and so the same at both its ends, on any tiling, and in the grid's mirror images.
/// </summary>
/// <remarks>A solid has too many bonds to keep theirs. Each line of parallel bonds draws one of some prepared lines instead.</remarks>
internal sealed unsafe class BondScatter
{
    private const int Choices = 256;

    private readonly TileLayout layout;
    private readonly Offset[] offsets;
    private readonly double size;
    private readonly int seed;

    /// <summary>1 over the factors, for each choice: of bonds whose middles lie at the columns, and then of those between them.</summary>
    private readonly NodeArray? lines;

    public BondScatter(TileLayout layout, Offset[] offsets, double size, int seed)
    {
        (this.layout, this.offsets, this.size, this.seed) = (layout, offsets, size, seed);
        lines = layout.Grid.IsSolid ? new NodeArray(2 * Choices * layout.Stride) : null;
        for (int slot = 0; slot < lines?.Length; slot++)
        {
            int line = slot / layout.Stride;
            long x = Middle(0, layout.Node(slot % layout.Stride).Column, line % 2);
            lines[slot] = 1 / Factor(Mix((ulong)(Math.Abs(x) * Choices + line / 2) + ((ulong)seed << 40)));
        }
    }

    /// <summary>A factor within 1 ± the size.</summary>
    public double Of(int index, int bond)
    {
        var node = layout.Node(index);
        if (lines is not null)
            return 1 / *Discounts(node, bond);
        var (across, up, _) = offsets[bond];
        long x = Middle(0, node.Column, across),
            y = Middle(1, node.Row, up);

        // The place along each axis goes with the bond's extent along it, and the two axes in either order.
        return Factor(Mix(Mix(x, across) + Mix(y, up) + (ulong)Math.Sign((double)x * y * across * up) + ((ulong)seed << 32)));
    }

    /// <summary>In a solid, 1 over the factor of one bond, for a node and those after it along x.</summary>
    public double* Discounts(Node node, int bond)
    {
        var (across, up, deep) = offsets[bond];
        ulong hash = Mix(Mix(Middle(1, node.Row, up), up) + 3 * Mix(Middle(2, node.Layer, deep), deep) + (ulong)Math.Abs(across));
        int line = 2 * (int)(hash % Choices) + (across & 1);
        return lines!.Pointer + line * layout.Stride + node.Column - layout.Owned.Left + layout.Margin + (across >> 1);
    }

    private static ulong Mix(long place, int extent) => Mix((ulong)(Math.Abs(place) << 8 | (long)Math.Abs(extent)));

    /// <summary>The finaliser of SplitMix64.</summary>
    private static ulong Mix(ulong value)
    {
        value += 0x9E3779B97F4A7C15;
        value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9;
        value = (value ^ value >> 27) * 0x94D049BB133111EB;
        return value ^ value >> 31;
    }

    private double Factor(ulong hash) => 1 + size * ((hash >> 11) / (double)(1L << 52) - 1);

    /// <summary>From the grid's centre to a bond's middle, in half cells. On a periodic seam, both ways are as far, so it is 0.</summary>
    private long Middle(int axis, int node, int step)
    {
        long place = 2L * node + step + 1,
            nodes = layout.Grid.Box.Length(axis);
        return !layout.Grid.Periodic.Has(axis) ? place - nodes
            : (place % (2 * nodes) + 2 * nodes) % (2 * nodes) is > 0 and var wrapped ? wrapped - nodes
            : 0;
    }
}
