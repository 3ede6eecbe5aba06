using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Tension;

/// <summary>The uniform strain, turn and shift that fit a displacement best.</summary>
/// <param name="AlongX">Its change per length along x.</param>
internal readonly record struct AffinePart(Vector2D Centre, Vector2D Shift, Vector2D AlongX, Vector2D AlongY)
{
    public static AffinePart Of(Grid grid, IReadOnlyList<int> nodes, Vector2D[] displacement)
    {
        Vector2D centre = default,
            shift = default,
            ofX = default,
            ofY = default;
        Symmetric2 spread = default;
        foreach (int node in nodes)
        {
            centre += grid.Position(node) / nodes.Count;
            shift += displacement[node] / nodes.Count;
        }

        foreach (int node in nodes)
        {
            var place = grid.Position(node) - centre;
            spread += Symmetric2.Outer(place);
            ofX += displacement[node].X * place;
            ofY += displacement[node].Y * place;
        }

        var inverse = spread.PseudoInverse(1e-9 * spread.Greatest());
        (ofX, ofY) = (inverse * ofX, inverse * ofY);
        return new(centre, shift, new(ofX.X, ofY.X), new(ofX.Y, ofY.Y));
    }

    /// <summary>The nodes by which a sample's mean strain is read. Near an edge, coarse-graining makes it look too small.</summary>
    public static int[] Gauge(CoarseSample sample) =>
        (sample with { Grid = sample.Grid with { PeriodicX = false, PeriodicY = false } }) is var open
        && open.Interior(2) is { Length: >= 16 } inner
            ? inner
            : open.Interior(0);

    public double Strain(int axis) => axis == 0 ? AlongX.X : AlongY.Y;

    public Vector2D At(Vector2D position) => Shift + (position.X - Centre.X) * AlongX + (position.Y - Centre.Y) * AlongY;
}
