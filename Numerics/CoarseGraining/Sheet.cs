using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.CoarseGraining;

/// <summary>The atoms of a sample in their reference state, in SI units. Those of a solid have a z, and no heights.</summary>
/// <param name="Heights">Positions normal to the sheet.</param>
/// <param name="Period">The length of the cell along each periodic direction, and 0 along a free one.</param>
/// <param name="CellCorner">Where the cell starts along the periodic directions.</param>
internal sealed record Sheet(
    Vector3D[] Positions,
    double[] Heights,
    double[] Masses,
    Vector3D Period = default,
    Vector3D CellCorner = default
)
{
    public int Count => Positions.Length;

    public bool IsSolid { get; init; }

    public Axes Periodic => (Period.X > 0 ? Axes.X : 0) | (Period.Y > 0 ? Axes.Y : 0) | (Period.Z > 0 ? Axes.Z : 0);

    /// <summary>The box that holds every atom: the cell where periodic, the outermost atoms plus a margin where free.</summary>
    public (Vector3D Corner, Vector3D Size) Extent(double margin)
    {
        Vector3D low = Positions[0],
            high = low;
        foreach (var position in Positions)
            (low, high) = (Vector3D.Min(low, position), Vector3D.Max(high, position));
        double Margin(int axis) => axis < 2 || IsSolid ? margin : 0;
        return (
            Vector3D.Of(axis => Period[axis] > 0 ? CellCorner[axis] : low[axis] - Margin(axis)),
            Vector3D.Of(axis => Period[axis] > 0 ? Period[axis] : high[axis] - low[axis] + 2 * Margin(axis))
        );
    }

    /// <summary>The side of the square or the cube that each atom has of a box. A few stray atoms far away cannot make it tiny.</summary>
    public double Room(Vector3D size) =>
        Math.Max(Math.Max(Math.Sqrt(size.X * size.Y / Count), Math.Cbrt(size.X * size.Y * size.Z / Count)), size.Length() / Count);

    /// <summary>The shortest periodic image of a separation.</summary>
    public Vector3D Shortest(Vector3D separation) =>
        new(Shortest(separation.X, Period.X), Shortest(separation.Y, Period.Y), Shortest(separation.Z, Period.Z));

    private static double Shortest(double separation, double period) =>
        period > 0 && Math.Abs(separation) > period / 2 ? Math.IEEERemainder(separation, period) : separation;
}

/// <summary>The atoms of a <see cref="Sheet"/> at one time. An atom that is missing has a displacement of NaN.</summary>
/// <param name="Forces">The external force on each atom; null when there is none.</param>
internal sealed record AtomFrame(Vector3D[] Displacements, Vector3D[]? Forces)
{
    /// <summary>Its place among the run's frames; for a mean of several, the mean of theirs.</summary>
    public double Number { get; init; }
}
