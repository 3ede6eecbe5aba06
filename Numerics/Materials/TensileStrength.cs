using Peridot.Numerics.Geometry;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Materials;

/// <summary>
/// The strength that a damage criterion gives: the peak of the stress as the bulk is pulled along x, with free sides.
/// </summary>
internal static class TensileStrength
{
    /// <summary>Each bond stands for so many, spread evenly over the scatter.</summary>
    private const int Shares = 8;

    /// <summary>
    /// A real strip gives way at its weakest section, a little before the bulk would, and the more so the fewer bonds a node has. This
    /// over their number is the part that it loses, as fitted to strips 10 to 80 nodes wide with δ = 3h, 4h and 5.1h: 28 bonds
    /// and more.
    /// </summary>
    private const double Weakness = 1.5;

    /// <summary>
    /// A brittle strip also breaks from its weakest bonds. This times the scatter is the part that two strips lost by that.
    /// </summary>
    private const double BrittleWeakness = 0.35;

    public static double Of(StableForm form, Softening law)
    {
        var stencil = form.OnUnitCells();
        Vector3D[] squares = [.. stencil.Bonds.Select(bond => bond.Times(bond) / bond.Dot(bond))];
        double[] greatest = new double[squares.Length];
        double peak = 0,
            factor = law.Factor(new Vector3D(1, 0), nearness: 0);
        Vector3D contraction = default;

        // The strain rises by half a per cent at a time, and the sides follow one step behind.
        for (
            double strain = 0.5 * factor * stencil.Ranges.Min() * (law.Onset + 1e-3 * law.End), stress = 0;
            stress >= 0.8 * peak && strain < 4 * factor * law.End;
            strain *= 1.005
        )
        {
            Vector3D extension = new(1 + strain, 1 - contraction.X * strain, 1 - contraction.Y * strain),
                springs = default,
                coupling = default;
            Symmetric stiffness = default;
            double missing = 0,
                coupled = 0;
            for (int b = 0; b < squares.Length; b++)
            {
                var (stretch, slope) = StableForm.Stretch(
                    stencil.Curvatures[b],
                    squares[b].Dot(extension.Times(extension)) - 1
                );
                var gradient = 2 * slope * extension.Times(squares[b]);
                greatest[b] = Math.Max(greatest[b], peak == 0 ? 0 : stretch / (factor * stencil.Ranges[b]));
                double left = 0;
                for (int share = 0; share < Shares; share++)
                    left += law.Left(greatest[b] / (1 + law.Scatter * ((2.0 * share + 1) / Shares - 1))) / Shares;
                stiffness += left * stencil.Stiffness[b] * Symmetric.Outer(gradient);
                springs += left * stencil.Stiffness[b] * stretch * gradient;
                coupling += left * stencil.Coupling[b] * gradient;
                coupled += left * stencil.Coupling[b] * stretch;
                missing += (1 - left) * stencil.Compliance[b];
            }

            double weight = stencil.Sign / (1 + stencil.Sign * missing);
            var stresses = springs + weight * coupled * coupling;
            stiffness += weight * Symmetric.Outer(coupling);
            if (stencil.Dimensions == 2)
            {
                contraction += new Vector3D(stresses.Y / stiffness.YY / strain, 0);
                stress = stresses.X - stresses.Y * stiffness.XY / stiffness.YY;
            }
            else
            {
                var relief =
                    new Symmetric(stiffness.YY, stiffness.YZ, stiffness.ZZ).PseudoInverse(0) * new Vector3D(stresses.Y, stresses.Z);
                contraction += relief / strain;
                stress = stresses.X - relief.Dot(new(stiffness.XY, stiffness.XZ));
            }

            peak = stress > peak ? stress : peak;
        }

        return peak * (1 - Weakness / Math.Max(28, squares.Length)) * (law.IsCohesive ? 1 : 1 - BrittleWeakness * law.Scatter);
    }
}
