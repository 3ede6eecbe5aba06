using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.CoarseGraining;

/// <summary>The atoms of a sample in their reference state, in SI units.</summary>
/// <param name="Heights">Positions normal to the sheet.</param>
/// <param name="Period">The length of the cell along each periodic direction, and 0 along a free one.</param>
/// <param name="CellCorner">Where the cell starts along the periodic directions.</param>
internal sealed record Sheet(
    Vector2D[] Positions,
    double[] Heights,
    double[] Masses,
    Vector2D Period = default,
    Vector2D CellCorner = default
)
{
    public int Count => Positions.Length;

    /// <summary>The rectangle that holds every atom: the cell where periodic, the outermost atoms plus a margin where free.</summary>
    public (Vector2D Corner, Vector2D Size) Extent(double margin)
    {
        double left = double.MaxValue,
            right = double.MinValue,
            bottom = double.MaxValue,
            top = double.MinValue;
        foreach (var (x, y) in Positions)
        {
            left = Math.Min(left, x);
            right = Math.Max(right, x);
            bottom = Math.Min(bottom, y);
            top = Math.Max(top, y);
        }

        return (
            new(Period.X > 0 ? CellCorner.X : left - margin, Period.Y > 0 ? CellCorner.Y : bottom - margin),
            new(Period.X > 0 ? Period.X : right - left + 2 * margin, Period.Y > 0 ? Period.Y : top - bottom + 2 * margin)
        );
    }

    /// <summary>The shortest periodic image of a separation.</summary>
    public Vector2D Shortest(Vector2D separation) =>
        new(
            Period.X > 0 && Math.Abs(separation.X) > Period.X / 2 ? Math.IEEERemainder(separation.X, Period.X) : separation.X,
            Period.Y > 0 && Math.Abs(separation.Y) > Period.Y / 2 ? Math.IEEERemainder(separation.Y, Period.Y) : separation.Y
        );
}

/// <summary>The atoms of a <see cref="Sheet"/> at one time. An atom that is missing has a displacement of NaN.</summary>
/// <param name="Forces">The external force on each atom; null when there is none.</param>
internal sealed record AtomFrame(Vector2D[] Displacements, Vector2D[]? Forces)
{
    /// <summary>Its place among the run's frames; for a mean of several, the mean of theirs.</summary>
    public double Number { get; init; }
}
