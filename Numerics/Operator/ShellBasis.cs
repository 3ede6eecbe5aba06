using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Operator;

/// <summary>
/// One stencil per shell of a family, each with a weighted volume of 1. Every kernel's stencil is the sum of these
/// times its <see cref="BernsteinKernel.ShellShares"/>.
/// </summary>
internal static class ShellBasis
{
    /// <summary>Σ W |ξ|² over each shell, on a grid of unit squares.</summary>
    public static double[] Volumes(Family family)
    {
        var weights = Quadrature.Weights(family);
        var volumes = new double[family.Shells.Length];
        for (int bond = 0; bond < weights.Count; bond++)
            volumes[family.ShellOf[bond]] += weights[bond] * family.Bonds[bond].Square;
        return volumes;
    }

    /// <summary>For each shell, the share of every bond of the family.</summary>
    public static double[][] Shares(Family family, Vector3D spacing)
    {
        var weights = Quadrature.Weights(family);
        return
        [
            .. Volumes(family)
                .Select(
                    (volume, shell) =>
                    {
                        int axial = Math.Min(family.Reach, (int)Math.Round(Math.Sqrt(family.Shells[shell])));
                        return UnevenSpacing.Correct(
                            family.Bonds,
                            [.. family.Bonds.Select((bond, b) => family.ShellOf[b] == shell ? weights[b] * bond.Square / volume : 0)],
                            [.. family.Bonds.Select(bond => bond.Square == axial * axial ? 1.0 : 0)],
                            spacing
                        );
                    }
                ),
        ];
    }
}
