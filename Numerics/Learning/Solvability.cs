using MathNet.Numerics.LinearAlgebra;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Learning;

/// <summary>A constraint holds when its value is not negative.</summary>
internal readonly record struct Constraint(double Value, Func<Vector<double>> Gradient);

/// <summary>
/// The conditions under which the intact problem has one solution: μ > 0, λ + μ > 0, α &lt; 3, Γ − 2ΦᵀΦ positive (and
/// with it Γ), and ΦΓ⁻¹Φᵀ positive. On a uniform grid the operators are 2 × 2 matrices per wave vector. They are checked on
/// a dense set of waves and scaled by |k|², so the result holds on a domain of any size. In a solid they are 3 × 3, and the
/// conditions have λ + 2μ/3 and Γ − 5ΦᵀΦ/3.
/// </summary>
internal sealed class Solvability
{
    /// <summary>ζ, by how much each condition must hold.</summary>
    public const double Margin = 1e-3;

    private readonly (bool Resolved, Symmetric[] Gamma, Vector3D[] Phi)[] waves;

    /// <summary>The bulk modulus is λ plus this times μ.</summary>
    private readonly double bulkShare;

    public Solvability(Family family)
    {
        var unit = family.UnitSpacing;
        bulkShare = 2.0 / family.Dimensions;
        LpsStencil[] shells = [.. ShellBasis.Shares(family, unit).Select(shares => new LpsStencil(family.Bonds, shares, unit))];
        waves =
        [
            .. (
                family.Dimensions == 2
                    ? WaveVectors.Wedge(6 * family.Reach, 2 * family.Reach + 1)
                    : WaveVectors.Wedge(4 * family.Reach, family.Reach + 1, 3)
            ).Select(wave =>
            {
                var symbols = shells.Select(shell => shell.Symbols(wave)).ToArray();
                // Φ has zeros among the waves shorter than 2δ even for the classical kernel, so only longer ones can be asked for.
                return (
                    wave.Length() * family.HorizonRatio <= Math.PI,
                    symbols.Select(symbol => 1 / wave.Dot(wave) * symbol.Gamma).ToArray(),
                    symbols.Select(symbol => symbol.Phi / wave.Length()).ToArray()
                );
            }),
        ];
    }

    /// <summary>Every constraint at a point, always in the same order.</summary>
    public List<Constraint> At(KernelParameters parameters, Vector<double> point)
    {
        Vector<double> Axis(int index) => Vector<double>.Build.Dense(point.Count, k => k == index ? 1 : 0);
        var (shareVector, slopes) = parameters.Shares(point);
        double[] shares = [.. shareVector];
        Vector<double> Chain(Func<int, double> byShare) =>
            slopes.TransposeThisAndMultiply(Vector<double>.Build.Dense(shares.Length, byShare));
        List<Constraint> constraints =
        [
            new(point[KernelParameters.Mu] - Margin, () => Axis(KernelParameters.Mu)),
            new(point[KernelParameters.Lambda] + bulkShare * point[KernelParameters.Mu] - Margin, () =>
                Axis(KernelParameters.Lambda) + bulkShare * Axis(KernelParameters.Mu)
            ),
            new(3 - Margin - point[KernelParameters.Singularity], () => -Axis(KernelParameters.Singularity)),
        ];
        foreach (var (resolved, gammas, phis) in waves)
        {
            Symmetric gamma = default;
            Vector3D phi = default;
            for (int shell = 0; shell < shares.Length; shell++)
            {
                gamma = gamma + shares[shell] * gammas[shell];
                phi = phi + shares[shell] * phis[shell];
            }

            var (least, _, mode) = (gamma - (1 + bulkShare) * Symmetric.Outer(phi)).Eigen();
            constraints.Add(
                new(least - Margin, () =>
                    Chain(shell => gammas[shell].Along(mode) - 2 * (1 + bulkShare) * phi.Dot(mode) * phis[shell].Dot(mode))
                )
            );
            if (resolved)
            {
                Vector3D solved = gamma.PseudoInverse(1e-12) * phi;
                constraints.Add(
                    new(phi.Dot(solved) - Margin, () => Chain(shell => 2 * solved.Dot(phis[shell]) - gammas[shell].Along(solved)))
                );
            }
        }

        return constraints;
    }
}
