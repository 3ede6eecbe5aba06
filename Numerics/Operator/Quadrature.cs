using System.Collections.Concurrent;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Peridot.Numerics.Operator;

/// <summary>
/// Optimisation-based quadrature over the horizon's disc or ball: the weights of least norm that integrate p(ξ)/|ξ|³
/// exactly for every monomial p of degree 2 to 5.
/// </summary>
internal static class Quadrature
{
    private static readonly ConcurrentDictionary<(double, int), double[]> Known = new();

    /// <summary>One weight per bond of the family, in units of the size of a cell.</summary>
    public static IReadOnlyList<double> Weights(Family family) =>
        Known.GetOrAdd((family.HorizonRatio, family.Dimensions), _ => Solve(family));

    private static double[] Solve(Family family)
    {
        // The family's symmetry satisfies the constraints of odd powers, and makes x² alike to y², and x⁴ to y⁴. The
        // least-norm solution is a combination of the constraints' rows, so it has that symmetry too, and three are left.
        (int X, int Y)[] powers = [(2, 0), (4, 0), (2, 2)];
        var rows = Matrix<double>.Build.Dense(powers.Length, family.Bonds.Length, (row, column) =>
        {
            var bond = family.Bonds[column];
            var (x, y) = powers[row];
            double Both(int a, int b) => Math.Pow(a, x) * Math.Pow(b, y) + Math.Pow(b, x) * Math.Pow(a, y);
            double symmetric =
                family.Dimensions == 2
                    ? Both(bond.Across, bond.Up) / 2
                    : (Both(bond.Across, bond.Up) + Both(bond.Up, bond.Deep) + Both(bond.Deep, bond.Across)) / 6;
            return symmetric / Math.Pow(bond.Square, 1.5);
        });
        var integrals = Vector<double>.Build.Dense(powers.Length, row => Integral(powers[row].X, powers[row].Y, family));
        return [.. rows.TransposeThisAndMultiply(rows.TransposeAndMultiply(rows).Solve(integrals))];
    }

    /// <summary>∫ xᵃ yᵇ / |ξ|³ over the horizon, for even a and b.</summary>
    private static double Integral(int a, int b, Family family)
    {
        double circle = 2 * SpecialFunctions.Beta((a + 1) / 2.0, (b + 1) / 2.0);
        return family.Dimensions == 2
            ? circle * Math.Pow(family.HorizonRatio, a + b - 1) / (a + b - 1)
            : circle * SpecialFunctions.Beta((a + b + 2) / 2.0, 0.5) * Math.Pow(family.HorizonRatio, a + b) / (a + b);
    }
}
