using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Operator;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Learning;

/// <summary>A sum of squared residuals, and its gradient in the coefficients of a <see cref="ResidualGram"/>.</summary>
internal readonly record struct LossAndGradient(double Loss, double[] Gradient)
{
    /// <summary>Adds <see cref="Packed"/> parts in the order given.</summary>
    public static LossAndGradient Sum(IEnumerable<double[]> parts)
    {
        double[] sum = Dense.Sum(parts);
        return new LossAndGradient(sum[^1], sum[..^1]);
    }

    /// <summary>The gradient and then the loss, as one array for a message.</summary>
    public double[] Packed() => [.. Gradient, Loss];
}

/// <summary>What a solid's stiffness is taken to be. Each allows all that those before it do.</summary>
internal enum Symmetry
{
    Isotropic,
    Cubic,
    Orthotropic,
}

/// <summary>
/// One sample's loss for every kernel of one horizon. The residual Lu + ρü − b is a sum of a few fixed fields: Γu for
/// each shell, ΦᵀΦu for each pair of shells, in a solid the classical force of each elastic constant, and the load. Their inner products
/// give the exact loss and gradient at a cost that does not depend on the size of the sample.
/// </summary>
/// <param name="Products">The Gram matrix of those fields, in that order.</param>
/// <param name="Symmetry">Null for a sheet.</param>
internal sealed record ResidualGram(int Size, double[] Products, Symmetry? Symmetry = null)
{
    private const int Batch = 128,
        Constants = 9;

    /// <summary>The squared norm of b − ρü.</summary>
    public double LoadSquare => Products[^1];

    public static int SizeFor(Family family) =>
        family.Shells.Length * (family.Shells.Length + 3) / 2 + (family.Dimensions == 3 ? Constants : 0) + 1;

    /// <summary>Sums over the frames of a sample and over its nodes 2δ or more from a free edge.</summary>
    /// <param name="symmetry">Of a solid. If null, one whose axes are known is cubic, and any other orthotropic.</param>
    public static ResidualGram Of(CoarseSample sample, Family family, Symmetry? symmetry = null)
    {
        var grid = sample.Grid;
        int[] nodes = sample.Interior(2 * family.Reach);
        LpsStencil[] shells =
        [
            .. ShellBasis.Shares(family, grid.Spacing).Select(shares => new LpsStencil(family.Bonds, shares, grid.Spacing)),
        ];
        LocalStencil[] constants =
        [
            .. from constant in Enumerable.Range(0, grid.IsSolid ? Constants : 0)
            select new LocalStencil(Elasticity.Unit(constant) with { Axes = sample.Axes ?? Rotation.None }, grid.Spacing),
        ];
        var gram = new ResidualGram(
            SizeFor(family),
            new double[SizeFor(family) * SizeFor(family)],
            grid.IsSolid ? symmetry ?? (sample.Axes is null ? Learning.Symmetry.Orthotropic : Learning.Symmetry.Cubic) : null
        );
        double[][] dilatations = [.. shells.Select(_ => new double[grid.Count])];
        Vector3D[][] bondTerms = [.. shells.Select(_ => new Vector3D[grid.Count])];
        var values = new Vector3D[gram.Size];
        var fields = new double[gram.Size * 3 * Batch];
        double weight = sample.FrameInterval > 0 ? 1.0 / Math.Max(1, sample.Frames.Count - 2) : 1;
        foreach (var (displacement, load) in nodes.Length > 0 ? sample.Balances() : [])
        {
            for (int shell = 0; shell < shells.Length; shell++)
            {
                for (int node = 0; node < displacement.Length; node++)
                    (dilatations[shell][node], bondTerms[shell][node]) = shells[shell].At(grid, displacement, grid.Box.At(node));
            }

            foreach (int[] batch in nodes.Chunk(Batch))
            {
                foreach (var (slot, node) in batch.Index())
                {
                    for (int shell = 0; shell < shells.Length; shell++)
                        values[shell] = bondTerms[shell][node];
                    Pressures(grid, shells, dilatations, grid.Box.At(node), values.AsSpan(shells.Length));
                    for (int k = 0; k < constants.Length; k++)
                        values[^(1 + Constants - k)] = constants[k].At(grid, displacement, grid.Box.At(node));
                    values[^1] = load[node];
                    Put(values, fields.AsSpan(grid.Dimensions * slot), grid.Dimensions);
                }

                gram.Accumulate(fields, grid.Dimensions * batch.Length, weight);
            }
        }

        return gram;
    }

    public static ResidualGram Unpack(double[] values) =>
        new((int)Math.Sqrt(values.Length), values[..^1], values[^1] < 0 ? null : (Symmetry)values[^1]);

    /// <summary>As one array for a message.</summary>
    public double[] Pack() => [.. Products, (int?)Symmetry ?? -1];

    /// <summary>The matrices' sum, taken in the order given.</summary>
    public static ResidualGram Sum(IReadOnlyList<ResidualGram> grams) =>
        new(grams[0].Size, Dense.Sum(grams.Select(gram => gram.Products)), grams.Max(gram => gram.Symmetry));

    /// <exception cref="NumericsException">Some mix of a solid's moduli and these deviations from them strains none of the
    /// samples.</exception>
    public void CheckDetermines(Elasticity[] deviations)
    {
        if (Symmetry is not { } symmetry)
            return;
        Elasticity[] all = [Elasticity.Of(new Moduli(1, 0)), Elasticity.Of(new Moduli(0, 1)), .. deviations];
        var ways = Matrix<double>.Build.DenseOfColumnArrays(all.Select(way => way.Constants()));
        var products = Matrix<double>
            .Build.Dense(Size, Size, Products)
            .SubMatrix(Size - 1 - Constants, Constants, Size - 1 - Constants, Constants);
        if (!(ways.TransposeThisAndMultiply(products * ways).ConditionNumber() < 1e5))
            throw new NumericsException(
                $"The training loads do not determine all {all.Length} elastic constants of a solid that is {symmetry.ToString().ToLowerInvariant()}. "
                    + "Add loads along and across waves of more directions, oblique ones too, or set a higher 'symmetry' in [sweep]."
            );
    }

    /// <summary>Scaled so that the loss is the squared residual relative to the load, which gives every sample the same say.</summary>
    public ResidualGram Normalised(double weight = 1) =>
        this with
        {
            Products = [.. Products.Select(product => product / LoadSquare * weight)],
        };

    public LossAndGradient Evaluate(ReadOnlySpan<double> coefficients)
    {
        var gradient = new double[Size];
        for (int row = 0; row < Size; row++)
            gradient[row] = 2 * Dense.Dot(Products.AsSpan(row * Size, Size), coefficients);
        return new LossAndGradient(Dense.Dot(gradient, coefficients) / 2, gradient);
    }

    /// <summary>ΦᵀΦu for each pair of shells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pressures(Grid grid, LpsStencil[] shells, double[][] dilatations, Node node, Span<Vector3D> values)
    {
        for (int first = 0, next = 0; first < shells.Length; first++)
        {
            values[next++] = shells[first].Pressure(grid, dilatations[first], node);
            for (int second = first + 1; second < shells.Length; second++)
                values[next++] =
                    shells[first].Pressure(grid, dilatations[second], node) + shells[second].Pressure(grid, dilatations[first], node);
        }
    }

    private static void Put(Vector3D[] values, Span<double> fields, int dimensions)
    {
        for (int field = 0; field < values.Length; field++)
        {
            for (int axis = 0; axis < dimensions; axis++)
                fields[field * 3 * Batch + axis] = values[field][axis];
        }
    }

    private void Accumulate(double[] fields, int length, double weight)
    {
        for (int row = 0; row < Size; row++)
        {
            for (int column = row; column < Size; column++)
            {
                Products[row * Size + column] +=
                    weight * Dense.Dot(fields.AsSpan(row * 3 * Batch, length), fields.AsSpan(column * 3 * Batch, length));
                Products[column * Size + row] = Products[row * Size + column];
            }
        }
    }
}
