using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Dynamics;

/// <summary>The newly damaged node furthest from the specimen's <see cref="Specimen.CrackOrigin"/>.</summary>
internal readonly record struct CrackTip(Vector3D Position, double Distance)
{
    /// <summary>Ties are broken by position, so that the order of comparison does not matter.</summary>
    public static CrackTip? Further(CrackTip? a, CrackTip? b)
    {
        if (a is not { } first || b is not { } second)
            return a ?? b;
        int order = (first.Distance, first.Position.Y, first.Position.X, first.Position.Z).CompareTo(
            (second.Distance, second.Position.Y, second.Position.X, second.Position.Z)
        );
        return order >= 0 ? a : b;
    }
}

/// <summary>Sums over the whole body at one step, in SI units. Their bits do not depend on the tiling.</summary>
/// <param name="Bonds">Directed bonds at the start.</param>
/// <param name="CrackSize">The length of a straight crack, or in a solid the area of a flat one, that would cut as many bonds as have
/// broken.</param>
/// <param name="Forces">The total force of each condition.</param>
/// <param name="Probes">The displacement at each probe.</param>
/// <param name="Compression">The greatest of <see cref="RowTotals.CompressionAt"/>.</param>
internal sealed record Totals(
    long Nodes,
    long Bonds,
    double Kinetic,
    double Elastic,
    double Work,
    double CrackSize,
    double MaxDamage,
    CrackTip? Tip,
    Vector3D[] Forces,
    Vector3D[] Probes,
    double Compression
)
{
    /// <summary>The <see cref="ReleaseRate"/>; null if it is not known.</summary>
    public double? Release { get; init; }

    /// <summary>For a tile that is the whole grid.</summary>
    public static Totals Of(Tile tile, Workers workers) => Sum([TileTotals.Of(tile, workers)]);

    public static Totals Sum(IReadOnlyList<TileTotals> tiles)
    {
        double Total(Func<TileTotals, double[]> terms) => ExactSum.Of(tiles.Select(terms));
        Vector3D Force(int k) => Vector3D.Of(axis => Total(tile => tile.Forces[3 * k + axis]));
        Vector3D Probe(int k) => tiles.Aggregate(default(Vector3D), (sum, tile) => sum + tile.Probes[k]);
        return new Totals(
            tiles.Sum(tile => tile.Nodes),
            tiles.Sum(tile => tile.Bonds),
            Total(tile => tile.Kinetic),
            Total(tile => tile.Elastic),
            Total(tile => tile.Work),
            Total(tile => tile.CrackSize),
            tiles.Max(tile => tile.MaxDamage),
            tiles.Select(tile => tile.Tip).Aggregate(CrackTip.Further),
            [.. Enumerable.Range(0, tiles[0].Forces.Length / 3).Select(Force)],
            [.. Enumerable.Range(0, tiles[0].Probes.Length).Select(Probe)],
            tiles.Max(tile => tile.Compression)
        )
        {
            Release = tiles[0].Release is not null && Total(tile => tile.Release!) is not double.NaN and var release ? release : null,
        };
    }
}
