using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Dynamics;

/// <summary>One tile's part of the <see cref="Totals"/>. Each sum is kept unrounded, as its <see cref="ExactSum.Terms"/>.</summary>
/// <param name="Forces">Along x, y and z, for each condition.</param>
/// <param name="Probes">Zero for a probe that the tile does not own.</param>
internal sealed record TileTotals(
    long Nodes,
    long Bonds,
    double[] Kinetic,
    double[] Elastic,
    double[] Work,
    double[] CrackSize,
    double MaxDamage,
    CrackTip? Tip,
    double[][] Forces,
    Vector3D[] Probes,
    double Compression
)
{
    /// <summary>A node on a crack's face has lost about 0.4 of its bonds.</summary>
    public const double FaceDamage = 0.3;

    public static TileTotals Of(Tile tile, Workers workers)
    {
        var owned = tile.Layout.Owned;
        var rows = new RowTotals[owned.Height];
        workers.For(owned.Height, row => rows[row] = new RowTotals(tile, owned.With(1, owned.Bottom + row, owned.Bottom + row + 1)));
        double[] Sum(Func<RowTotals, double[]> terms) => new ExactSum(rows.SelectMany(terms)).Terms();
        return new TileTotals(
            rows.Sum(row => row.Nodes),
            rows.Sum(row => row.Bonds),
            Sum(row => row.Kinetic),
            Sum(row => row.Elastic),
            tile.Conditions.Work().Terms(),
            Sum(row => row.CrackSize),
            rows.Max(row => row.MaxDamage),
            rows.Select(row => row.Tip).Aggregate(CrackTip.Further),
            [.. tile.Conditions.Forces().Select(force => force.Terms())],
            [
                .. tile
                    .Problem.Probes.Select(tile.Problem.Grid.Nearest)
                    .Select(node => owned.Contains(node) ? tile.Current[tile.Layout.Index(node)] : default),
            ],
            rows.Max(row => row.Compression)
        );
    }
}
