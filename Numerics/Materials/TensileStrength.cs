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
        var stencil = form.On(new Vector2D(1, 1));
        Vector2D[] squares = [.. stencil.Bonds.Select(bond => new Vector2D(bond.X * bond.X, bond.Y * bond.Y) / bond.Dot(bond))];
        double[] greatest = new double[squares.Length];
        double peak = 0,
            factor = law.Factor(new Vector2D(1, 0), nearness: 0);

        // The strain rises by half a per cent at a time, and the sides follow one step behind.
        for (
            double strain = 0.5 * factor * stencil.Ranges.Min() * (law.Onset + 1e-3 * law.End), contraction = 0, stress = 0;
            stress >= 0.8 * peak && strain < 4 * factor * law.End;
            strain *= 1.005
        )
        {
            Vector2D extension = new(1 + strain, 1 - contraction * strain),
                springs = default,
                coupling = default;
            Symmetric2 stiffness = default;
            double missing = 0,
                coupled = 0;
            for (int b = 0; b < squares.Length; b++)
            {
                var (stretch, slope) = StableForm.Stretch(
                    stencil.Curvatures[b],
                    squares[b].Dot(new(extension.X * extension.X, extension.Y * extension.Y)) - 1
                );
                var gradient = 2 * slope * new Vector2D(extension.X * squares[b].X, extension.Y * squares[b].Y);
                greatest[b] = Math.Max(greatest[b], peak == 0 ? 0 : stretch / (factor * stencil.Ranges[b]));
                double left = 0;
                for (int share = 0; share < Shares; share++)
                    left += law.Left(greatest[b] / (1 + law.Scatter * ((2.0 * share + 1) / Shares - 1))) / Shares;
                stiffness += left * stencil.Stiffness[b] * Symmetric2.Outer(gradient);
                springs += left * stencil.Stiffness[b] * stretch * gradient;
                coupling += left * stencil.Coupling[b] * gradient;
                coupled += left * stencil.Coupling[b] * stretch;
                missing += (1 - left) * stencil.Compliance[b];
            }

            double weight = stencil.Sign / (1 + stencil.Sign * missing);
            var stresses = springs + weight * coupled * coupling;
            stiffness += weight * Symmetric2.Outer(coupling);
            contraction += stresses.Y / stiffness.YY / strain;
            stress = stresses.X - stresses.Y * stiffness.XY / stiffness.YY;
            peak = stress > peak ? stress : peak;
        }

        return peak * (1 - Weakness / Math.Max(28, squares.Length)) * (law.IsCohesive ? 1 : 1 - BrittleWeakness * law.Scatter);
    }
}
