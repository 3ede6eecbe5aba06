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

    /// <summary>Of the <see cref="ReleaseRate"/>; null if that is not known.</summary>
    public double[]? Release { get; init; }

    /// <summary>With the <see cref="Release"/>, for which all tiles must agree on the tip.</summary>
    public static async ValueTask<TileTotals> OfAsync(Tile tile, Workers workers, Peers peers)
    {
        var totals = Of(tile, workers);
        if (!tile.Specimen.IsCracked)
            return totals;
        double[] tips = await peers.GatherAsync(totals.Tip is var ((x, y, z), distance) ? [x, y, z, distance] : []);
        var tip = tips.Chunk(4)
            .Aggregate((CrackTip?)null, (furthest, one) => CrackTip.Further(furthest, new(new(one[0], one[1], one[2]), one[3])));
        return totals with { Release = ReleaseRate.Terms(tile, tip) };
    }

    public static TileTotals Of(Tile tile, Workers workers)
    {
        var owned = tile.Layout.Owned;
        tile.Show(workers);
        var rows = new RowTotals[owned.Height];
        workers.For(owned.Height, row => rows[row] = new RowTotals(tile, owned.With(1, owned.Bottom + row, owned.Bottom + row + 1)));
        double[] Sum(Func<RowTotals, double[]> terms) => new ExactSum(rows.SelectMany(terms)).Terms();
        return new TileTotals(
            rows.Sum(row => row.Nodes),
            rows.Sum(row => row.Bonds),
            Sum(row => row.Kinetic),
            new ExactSum(rows.SelectMany(row => row.Elastic).Concat(tile.Contact?.Energies() ?? [])).Terms(),
            tile.Conditions.Work().Terms(),
            Sum(row => row.CrackSize),
            rows.Max(row => row.MaxDamage),
            rows.Select(row => row.Tip).Aggregate(CrackTip.Further),
            [.. tile.Conditions.Forces().Select(force => force.Terms())],
            [
                .. tile
                    .Problem.Probes.Select(tile.Problem.Grid.Nearest)
                    .Select(node => owned.Contains(node) ? tile.Moved(tile.Current, tile.Layout.Index(node)) : default),
            ],
            rows.Max(row => row.Compression)
        );
    }
}
