using MathNet.Numerics.LinearAlgebra;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Learning;

/// <summary>
/// The unknowns of one fit as a vector of numbers near 1: λ and μ over a reference modulus, α, and the Bernstein
/// coefficients in an orthonormal basis that leaves out the combinations which vanish on every shell. A solid ends with the ways in
/// which its stiffness may depart from those moduli.
/// </summary>
internal sealed class KernelParameters
{
    public const int Lambda = 0,
        Mu = 1,
        Singularity = 2;
    private const int FirstCoefficient = 3;

    private readonly Family family;
    private readonly Vector<double> radii;
    private readonly Vector<double> volumes;
    private readonly Matrix<double> basis;
    private readonly Matrix<double> toBernstein;

    public KernelParameters(Family family, int order, Symmetry? symmetry = null)
    {
        // With the two moduli, these span all that the symmetry allows.
        Deviations = symmetry switch
        {
            Symmetry.Cubic => [Elasticity.Cubic(1, 0, 0).Deviation()],
            Symmetry.Orthotropic => [.. from constant in (int[])[0, 1, 2, 3, 4, 6, 7] select Elasticity.Unit(constant).Deviation()],
            _ => [],
        };
        this.family = family;
        radii = Vector<double>.Build.DenseOfEnumerable(family.Shells.Select(square => Math.Sqrt(square)));
        volumes = Vector<double>.Build.Dense(ShellBasis.Volumes(family)).Normalize(1) * radii.Count;
        var svd = Matrix<double>
            .Build.Dense(radii.Count, order + 1, (shell, k) => BernsteinKernel.Basis(k, order, radii[shell] / family.HorizonRatio))
            .Svd();
        int rank = svd.S.Count(value => value > 1e-9 * svd.S[0]);
        basis = svd.U.SubMatrix(0, radii.Count, 0, rank);
        toBernstein = Matrix<double>.Build.Dense(order + 1, rank, (k, axis) => svd.VT[axis, k] / svd.S[axis]);
    }

    /// <summary>The modulus that <see cref="Lambda"/> and <see cref="Mu"/> are measured in.</summary>
    public double Reference { get; set; } = 1;

    public Elasticity[] Deviations { get; }

    public int Count => FirstDeviation + Deviations.Length;

    private int FirstDeviation => FirstCoefficient + basis.ColumnCount;

    /// <summary>A positive kernel that falls toward the horizon, which satisfies every constraint, with λ = 0.</summary>
    public Vector<double> Start(double singularity)
    {
        var falling = basis.TransposeThisAndMultiply(radii.Map(radius => Math.Pow(1 - 0.9 * radius / family.HorizonRatio, 2)));
        var point = Vector<double>.Build.Dense([0, 1, singularity, .. falling]);
        return Vector<double>.Build.Dense([0, 1, singularity, .. falling / Volumes(point).Values.Sum(), .. new double[Deviations.Length]]);
    }

    public Moduli Moduli(Vector<double> point) => new(Reference * point[Lambda], Reference * point[Mu]);

    public BernsteinKernel Kernel(Vector<double> point) =>
        new(
            family.HorizonRatio,
            point[Singularity],
            [.. toBernstein * point.SubVector(FirstCoefficient, basis.ColumnCount)],
            family.Dimensions
        );

    public Elasticity? Deviation(Vector<double> point) =>
        family.Dimensions == 2
            ? null
            : Deviations
                .Index()
                .Aggregate(Elasticity.Cubic(0, 0, 0), (sum, one) => sum.Plus(Reference * point[FirstDeviation + one.Index], one.Item));

    /// <summary>Each shell's part of the weighted volume m, before dividing by m, and its derivatives.</summary>
    public (Vector<double> Values, Matrix<double> Jacobian) Volumes(Vector<double> point)
    {
        var scales = volumes.PointwiseDivide(radii.PointwisePower(point[Singularity]));
        var values = scales.PointwiseMultiply(basis * point.SubVector(FirstCoefficient, basis.ColumnCount));
        return (values, Matrix<double>.Build.Dense(radii.Count, Count, (shell, k) =>
                k >= FirstDeviation ? 0
                : k >= FirstCoefficient ? scales[shell] * basis[shell, k - FirstCoefficient]
                : k == Singularity ? -Math.Log(radii[shell]) * values[shell]
                : 0));
    }

    /// <summary>The <see cref="BernsteinKernel.ShellShares"/> and their derivatives.</summary>
    public (Vector<double> Values, Matrix<double> Jacobian) Shares(Vector<double> point)
    {
        var (values, jacobian) = Volumes(point);
        double total = values.Sum();
        return (values / total, (jacobian - (values / total).OuterProduct(jacobian.ColumnSums())) / total);
    }

    /// <summary>What multiplies each field of a <see cref="ResidualGram"/>, and its derivatives.</summary>
    public (double[] Values, Matrix<double> Jacobian) Coefficients(Vector<double> point)
    {
        var (shares, slopes) = Shares(point);
        var (lambda, mu) = Moduli(point);
        var values = new double[ResidualGram.SizeFor(family)];
        var jacobian = Matrix<double>.Build.Dense(values.Length, Count);
        int row = 0;
        for (; row < shares.Count; row++)
        {
            values[row] = mu * shares[row];
            jacobian[row, Mu] = Reference * shares[row];
            for (int k = Singularity; k < Count; k++)
                jacobian[row, k] = mu * slopes[row, k];
        }

        for (int first = 0; first < shares.Count; first++)
        {
            for (int second = first; second < shares.Count; second++, row++)
            {
                double product = shares[first] * shares[second];
                values[row] = (lambda - mu) * product;
                jacobian[row, Lambda] = Reference * product;
                jacobian[row, Mu] = -Reference * product;
                for (int k = Singularity; k < Count; k++)
                    jacobian[row, k] = (lambda - mu) * (slopes[first, k] * shares[second] + shares[first] * slopes[second, k]);
            }
        }

        foreach (var (constant, value) in (Deviation(point)?.Constants() ?? []).Index())
        {
            values[row] = value;
            for (int k = 0; k < Deviations.Length; k++)
                jacobian[row, FirstDeviation + k] = Reference * Deviations[k].Constants()[constant];
            row++;
        }

        values[row] = -1;
        return (values, jacobian);
    }
}
