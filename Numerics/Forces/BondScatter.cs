using System.Numerics;
using System.Runtime.CompilerServices;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Forces;

/// <summary>
/// Gives each bond a strength of its own, so that no line of the grid is easier for a crack than its neighbours. It is a hash of where the
/// bond lies, and so the same at both its ends, on any tiling, and in the grid's mirror images.
/// </summary>
/// <remarks>No bond keeps its own. A sheet hashes on demand, and in a solid each line of parallel bonds draws a prepared line.</remarks>
internal sealed unsafe class BondScatter
{
    private const int Choices = 256;

    private readonly TileLayout layout;
    private readonly Offset[] offsets;
    private readonly double size;
    private readonly int seed;

    /// <summary>1 over the factors, for each choice: of bonds whose middles lie at the columns, and then of those between them.</summary>
    private readonly NodeArray? lines;

    /// <summary>In a sheet, the <see cref="Middle"/> of the same two kinds of bond.</summary>
    private readonly long[] middles;

    public BondScatter(TileLayout layout, Offset[] offsets, double size, int seed)
    {
        (this.layout, this.offsets, this.size, this.seed) = (layout, offsets, size, seed);
        lines = layout.Grid.IsSolid ? new NodeArray(2 * Choices * layout.Stride) : null;
        long MiddleAt(int slot) => Middle(0, layout.Node(slot % layout.Stride).Column, slot / layout.Stride % 2);
        middles = [.. Enumerable.Range(0, lines is null ? 2 * layout.Stride + TileLayout.Line : 0).Select(MiddleAt)];
        for (int slot = 0; slot < lines?.Length; slot++)
        {
            ulong choice = (ulong)(Math.Abs(MiddleAt(slot)) * Choices + slot / layout.Stride / 2) + ((ulong)seed << 40);
            lines[slot] = 1 / Factor(new Vector<ulong>(choice))[0];
        }
    }

    /// <summary>A factor within 1 ± the size.</summary>
    public double Of(int index, int bond) =>
        lines is null ? Factors(layout.Node(index), bond)[0] : 1 / *Discounts(layout.Node(index), bond);

    /// <summary>In a sheet, those of one bond for a node and the next along x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    public T Of<T>(int index, int bond)
        where T : struct, ILanes<T>
    {
        double* factors = stackalloc double[TileLayout.Line];
        var node = layout.Node(index);
        for (int lane = 0; lane < T.Count; lane += Vector<double>.Count)
            Factors(node with { Column = node.Column + lane }, bond).Store(factors + lane);
        return T.Load(factors);
    }

    /// <summary>In a solid, 1 over the factor of one bond, for a node and those after it along x.</summary>
    public double* Discounts(Node node, int bond)
    {
        var (across, up, deep) = offsets[bond];
        ulong hash = Mix(Mix(Middle(1, node.Row, up), up) + 3 * Mix(Middle(2, node.Layer, deep), deep) + (ulong)Math.Abs(across));
        int line = 2 * (int)(hash % Choices) + (across & 1);
        return lines!.Pointer + Slot(line, node, across);
    }

    private static ulong Mix(long place, int extent) => Mix((ulong)(Math.Abs(place) << 8 | (long)Math.Abs(extent)));

    private static ulong Mix(ulong value) => Mix(new Vector<ulong>(value))[0];

    /// <summary>The finaliser of SplitMix64.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ulong> Mix(Vector<ulong> value)
    {
        value += new Vector<ulong>(0x9E3779B97F4A7C15);
        value = (value ^ value >> 30) * 0xBF58476D1CE4E5B9;
        value = (value ^ value >> 27) * 0x94D049BB133111EB;
        return value ^ value >> 31;
    }

    private int Slot(int line, Node node, int across) =>
        line * layout.Stride + node.Column - layout.Owned.Left + layout.Margin + (across >> 1);

    /// <summary>The place along each axis goes with the bond's extent along it, and the two axes in either order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Factors(Node node, int bond)
    {
        var (across, up, _) = offsets[bond];
        var x = new Vector<long>(middles, Slot(across & 1, node, across));
        long y = Middle(1, node.Row, up);
        var hand = (Vector.LessThan(x, Vector<long>.Zero) - Vector.GreaterThan(x, Vector<long>.Zero)) * Math.Sign(y * across * up);
        return Factor(
            Mix(Vector.AsVectorUInt64(Vector.Abs(x) << 8 | new Vector<long>(Math.Abs(across))))
                + Vector.AsVectorUInt64(hand)
                + new Vector<ulong>(Mix(y, up) + ((ulong)seed << 32))
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Factor(Vector<ulong> place) =>
        Vector<double>.One + size * (Vector.ConvertToDouble(Mix(place) >> 11) * (1.0 / (1L << 52)) - Vector<double>.One);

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
