using System.Numerics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Laws;

/// <summary>
/// What the first pass of the kernel hands to the second, kept for only the rows within one horizon of the current one
/// so that it never leaves the cache. Each row has planes for the pressure, half the surface factor, and each gradient term.
/// </summary>
internal sealed unsafe class RowRing
{
    private readonly nint[][] steps;
    private readonly NodeArray values;
    private readonly int rows,
        rowLength,
        margin;

    public RowRing(StableStencil stencil, int reach, int widest)
    {
        margin = TileLayout.RoundUp(reach);
        Plane = TileLayout.RoundUp(widest) + 2 * margin;
        Planes = 2 + stencil.GradientPairs;
        rowLength = (Planes * Plane / TileLayout.Line | 1) * TileLayout.Line;
        rows = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * reach + 1));
        values = new NodeArray(rows * rowLength);
        Forces = new NodeArray(4 * Plane);
        steps =
        [
            .. Enumerable
                .Range(0, rows)
                .Select(row => stencil.Offsets.Select(to => (nint)(Row(row + to.Up) - Row(row)) + to.Across).ToArray()),
        ];
    }

    public int Planes { get; }

    /// <summary>From one plane of a row to the next.</summary>
    public int Plane { get; }

    /// <summary>Room for the two components of one row's forces, a plane each, and two planes to spare.</summary>
    public NodeArray Forces { get; }

    /// <summary>The pressure at the block's first column.</summary>
    public double* Row(int row) => values.Pointer + (row & (rows - 1)) * rowLength + margin;

    /// <summary>From a node of a row to each of its neighbours.</summary>
    public nint[] Steps(int row) => steps[row & (rows - 1)];
}
