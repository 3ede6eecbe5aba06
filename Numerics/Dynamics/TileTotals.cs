using System.Buffers;
using System.Runtime.CompilerServices;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Operator;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Dynamics;

/// <summary>One tile's part of the <see cref="Totals"/>. Each sum is kept unrounded, as its <see cref="ExactSum.Terms"/>.</summary>
/// <param name="Forces">Along x and then y, for each condition.</param>
/// <param name="Probes">Zero for a probe that the tile does not own.</param>
internal sealed record TileTotals(
    long Nodes,
    long Bonds,
    double[] Kinetic,
    double[] Elastic,
    double[] Work,
    double[] CrackLength,
    double MaxDamage,
    CrackTip? Tip,
    double[][] Forces,
    Vector2D[] Probes,
    double Compression
)
{
    /// <summary>A node on a crack's face has lost about 0.4 of its bonds.</summary>
    public const double FaceDamage = 0.3;

    public static TileTotals Of(Tile tile, Workers workers)
    {
        var problem = tile.Problem;
        var layout = tile.Layout;
        var bonds = tile.Bonds;
        var grid = problem.Grid;
        var owned = layout.Owned;
        var rows = new (long Nodes, double[] Kinetic, double[] Elastic, double Compression)[owned.Height];
        workers.For(owned.Height, line => rows[line] = SumRow(tile, owned.Bottom + line));

        // A line of unit length, averaged over its direction, is crossed by (2/π) Σ|ξ| directed bonds per cell area.
        double bondsPerLength = 2 / Math.PI * tile.Stencil.Bonds.Sum(bond => bond.Length()) / grid.CellArea,
            maxDamage = 0;
        Vector2D origin = problem.Specimen.Cracks.Count > 0 ? problem.Specimen.Cracks[0].To : grid.Corner + 0.5 * grid.Size;
        long nodes = rows.Sum(row => row.Nodes),
            count = nodes * bonds.Bonds;
        var length = new ExactSum();
        CrackTip? tip = null;
        foreach (int index in bonds.StoredNodes(owned).Where(index => tile.Holds[index]))
        {
            var (total, grown) = bonds.Damage(index);
            count -= bonds.Bonds - (long)bonds.Get(index, bonds.InitialRow);
            length.Add(grown * bonds.Get(index, bonds.FamilyRow) / bondsPerLength);
            maxDamage = Math.Max(maxDamage, total);
            if (grown < FaceDamage)
                continue;
            var position = tile.Position(index);
            tip = CrackTip.Further(tip, new CrackTip(position, (position - origin).Length()));
        }

        Vector2D[] probes =
        [
            .. problem
                .Probes.Select(grid.Nearest)
                .Select(node => owned.Contains(node.Column, node.Row) ? tile.Current[layout.Index(node.Column, node.Row)] : default),
        ];
        return new TileTotals(
            nodes,
            count,
            new ExactSum(rows.SelectMany(row => row.Kinetic)).Terms(),
            new ExactSum(rows.SelectMany(row => row.Elastic)).Terms(),
            tile.Conditions.Work().Terms(),
            length.Terms(),
            maxDamage,
            tip,
            [.. tile.Conditions.Forces().Select(force => force.Terms())],
            probes,
            rows.Max(row => row.Compression)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (long Nodes, double[] Kinetic, double[] Elastic, double Compression) SumRow(Tile tile, int row)
    {
        var owned = tile.Layout.Owned;
        double[] energy = ArrayPool<double>.Shared.Rent(StressGauge.Room(owned.Width));
        double[] motion = ArrayPool<double>.Shared.Rent(owned.Width);
        tile.Gauge.Energy(
            tile.Current,
            tile.Problem.Stepping == Stepping.Explicit ? tile.Previous : tile.Current,
            row,
            energy.AsSpan(0, StressGauge.Room(owned.Width))
        );
        Span<double> x = tile.Current.Row(0, owned, row),
            y = tile.Current.Row(1, owned, row),
            earlierX = tile.Previous.Row(0, owned, row),
            earlierY = tile.Previous.Row(1, owned, row);
        double rate = tile.VelocityPerMove,
            volume = tile.Problem.Grid.CellArea * tile.Problem.Thickness,
            uniform = tile.Problem.Densities is null ? tile.Problem.Material.Density : 0;
        int first = tile.Layout.Index(owned.Left, row);
        var holds = tile.Holds.AsSpan(first, owned.Width);
        for (int k = 0; k < holds.Length; k++)
        {
            double across = rate * (x[k] - earlierX[k]),
                up = rate * (y[k] - earlierY[k]);
            motion[k] = holds[k] ? volume * (uniform > 0 ? uniform : tile.Density(first + k)) * (across * across + up * up) / 2 : 0;
            energy[k] = holds[k] ? volume * energy[k] : 0;
        }

        return (holds.Count(true), Drain(motion, owned.Width), Drain(energy, owned.Width), RowCompression(tile, first));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double RowCompression(Tile tile, int first)
    {
        Span<double> x = tile.Current.X.Span,
            y = tile.Current.Y.Span;
        int above = tile.Layout.Stride;
        double slight = 0.1 * tile.Problem.Grid.MeanSpacing,
            greatest = 0;
        for (int k = first, end = first + tile.Layout.Owned.Width; k < end; k++)
        {
            if (
                Math.Abs(x[k + 1] - x[k]) + Math.Abs(y[k + 1] - y[k]) + Math.Abs(x[k + above] - x[k]) + Math.Abs(y[k + above] - y[k])
                > slight
            )
                greatest = Math.Max(greatest, CompressionAt(tile, k));
        }

        return greatest;
    }

    /// <summary>
    /// By what part the cell of an undamaged node and its neighbours to the right and above is shortened in its worst direction; over 1
    /// if it is turned inside out. Slight strains may read as 0.
    /// </summary>
    private static double CompressionAt(Tile tile, int index)
    {
        bool Joined(Offset offset) => tile.Bonds.Strength(index, Math.Max(0, Array.IndexOf(tile.Stencil.Offsets, offset))) == 1;
        if (!tile.Holds[index] || tile.Bonds.Lost(index) > 0 || !Joined(new Offset(1, 0)) || !Joined(new Offset(0, 1)))
            return 0;
        var spacing = tile.Problem.Grid.Spacing;
        Vector2D across = new Vector2D(1, 0) + (tile.Current[index + 1] - tile.Current[index]) / spacing.X,
            up = new Vector2D(0, 1) + (tile.Current[index + tile.Layout.Stride] - tile.Current[index]) / spacing.Y;

        // The lesser singular value of the deformation gradient, with the sign of its determinant.
        return 1 - (double.Hypot(across.X + up.Y, across.Y - up.X) - double.Hypot(across.X - up.Y, across.Y + up.X)) / 2;
    }

    /// <summary>Sums the start of a rented array, and gives the array back.</summary>
    private static double[] Drain(double[] values, int length)
    {
        var sum = new ExactSum();
        sum.Consume(values.AsSpan(0, length));
        ArrayPool<double>.Shared.Return(values);
        return sum.Terms();
    }
}
