using MathNet.Numerics.LinearAlgebra;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Laws;

/// <summary>
/// How much a node that lacks bonds from the start is stiffened: (stiffness of a whole family / what it has)^p. With p = 1
/// it makes up for the lost volume, which is too much for most kernels, since the bonds that a free surface lacks would carry
/// little there. So p is lowered until a free strip has the Young's modulus of the bulk.
/// </summary>
internal sealed class SurfaceFactor
{
    /// <summary>The stable time step allows for this much.</summary>
    public const double Greatest = 2;

    private readonly StableStencil stencil;
    private readonly double stiffness,
        compliance,
        power = 1;

    public SurfaceFactor(StableStencil stencil)
    {
        this.stencil = stencil;
        stiffness = stencil.Stiffness.Sum();
        compliance = stencil.Compliance.Sum();
        int rows = 8 * stencil.Offsets.Max(offset => offset.Up);
        double Excess() => StripStiffness(2 * rows) - 2 * StripStiffness(rows);

        // A strip's stiffness is its width's worth of bulk, plus what its two surfaces add. Excess is minus that.
        for (double step = Excess() < 0 ? 0.5 : 0; step > 1e-3; step /= 2)
            power += Excess() < 0 ? -step : step;
    }

    /// <param name="heldStiffness">Σ w over the node's bonds.</param>
    /// <param name="heldCompliance">Σ v²/w over them.</param>
    public double Of(double heldStiffness, double heldCompliance)
    {
        double factor = Math.Min(Greatest, Math.Pow(stiffness / heldStiffness, power));

        // Where σ = +1, Σ g v²/w must not pass its value in the bulk, or the energy's denominator could vanish.
        return stencil.Sign > 0 && heldCompliance > 0 ? Math.Min(factor, compliance / heldCompliance) : factor;
    }

    /// <summary>Twice the energy of an endless free strip or plate at unit strain along x, once all else has moved as it likes.</summary>
    private double StripStiffness(int rows)
    {
        // The unknowns are the strain, and then the displacement of each row but the first, and in a solid the strain along z.
        int unknowns = rows + stencil.Dimensions - 2;
        var hessian = Matrix<double>.Build.Dense(unknowns, unknowns);
        double scale = stencil.Bonds[0].Length();
        for (int row = 0; row < rows; row++)
        {
            int[] held = [.. Enumerable.Range(0, stencil.Bonds.Length).Where(b => (uint)(row + stencil.Offsets[b].Up) < rows)];
            (int Unknown, double Slope)[] Stretch(int b, double sign = 1)
            {
                var bond = stencil.Bonds[b];
                var far = row + stencil.Offsets[b].Up;
                double across = sign * scale * bond.Y / bond.Dot(bond);
                return
                [
                    (0, sign * bond.X * bond.X / bond.Dot(bond)),
                    (far, far == 0 ? 0 : across),
                    (row, row == 0 ? 0 : -across),
                    (unknowns - 1, sign * bond.Z * bond.Z / bond.Dot(bond)),
                ];
            }

            void AddSquare(double weight, (int Unknown, double Slope)[] terms)
            {
                foreach (var first in terms)
                {
                    foreach (var second in terms)
                        hessian[first.Unknown, second.Unknown] += weight * first.Slope * second.Slope;
                }
            }

            double heldCompliance = held.Sum(b => stencil.Compliance[b]),
                factor = Of(held.Sum(b => stencil.Stiffness[b]), heldCompliance);
            foreach (int b in held)
            {
                AddSquare(factor * stencil.Stiffness[b], Stretch(b));
                if (stencil.Gradient[b] != 0 && held.Contains(b ^ 1))
                    AddSquare(stencil.Gradient[b] / 2, [.. Stretch(b), .. Stretch(b ^ 1, -1)]);
            }

            AddSquare(
                stencil.Sign * factor * factor / (1 + stencil.Sign * (compliance - factor * heldCompliance)),
                [
                    .. held.SelectMany(b => Stretch(b, stencil.Coupling[b]))
                        .GroupBy(term => term.Unknown, (unknown, terms) => (unknown, terms.Sum(term => term.Slope))),
                ]
            );
        }

        return 1 / hessian.Solve(Vector<double>.Build.Dense(unknowns, k => k == 0 ? 1 : 0))[0];
    }
}
