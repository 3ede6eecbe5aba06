using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Tension;

/// <summary>The uniform strain, turn and shift that fit a displacement best.</summary>
/// <param name="AlongX">Its change per length along x.</param>
internal readonly record struct AffinePart(Vector3D Centre, Vector3D Shift, Vector3D AlongX, Vector3D AlongY, Vector3D AlongZ)
{
    public static AffinePart Of(Grid grid, IReadOnlyList<int> nodes, Vector3D[] displacement)
    {
        Vector3D centre = default,
            shift = default,
            ofX = default,
            ofY = default,
            ofZ = default;
        Symmetric spread = default;
        foreach (int node in nodes)
        {
            centre += grid.Position(node) / nodes.Count;
            shift += displacement[node] / nodes.Count;
        }

        foreach (int node in nodes)
        {
            var place = grid.Position(node) - centre;
            spread += Symmetric.Outer(place);
            ofX += displacement[node].X * place;
            ofY += displacement[node].Y * place;
            ofZ += displacement[node].Z * place;
        }

        var inverse = spread.PseudoInverse(1e-9 * spread.Greatest());
        (ofX, ofY, ofZ) = (inverse * ofX, inverse * ofY, inverse * ofZ);
        return new(centre, shift, new(ofX.X, ofY.X, ofZ.X), new(ofX.Y, ofY.Y, ofZ.Y), new(ofX.Z, ofY.Z, ofZ.Z));
    }

    /// <summary>The nodes by which a sample's mean strain is read. Near an edge, coarse-graining makes it look too small.</summary>
    /// <remarks>A slab keeps all its layers.</remarks>
    public static int[] Gauge(CoarseSample sample) =>
        (sample with { Grid = sample.Grid.Repeating(sample.Grid.Layers < 8 ? Axes.Z : Axes.None) }) is var open
        && open.Interior(2) is { Length: >= 16 } inner
            ? inner
            : open.Interior(0);

    public double Strain(int axis) => new Vector3D(AlongX.X, AlongY.Y, AlongZ.Z)[axis];

    public Vector3D At(Vector3D position) =>
        Shift + (position.X - Centre.X) * AlongX + (position.Y - Centre.Y) * AlongY + (position.Z - Centre.Z) * AlongZ;
}
