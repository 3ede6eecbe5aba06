using Peridot.Numerics.Geometry;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Materials;

/// <summary>The link between a damage criterion and the energy that a crack takes per unit of its area.</summary>
internal static class FractureEnergy
{
    /// <summary>
    /// A solid's cracks start at a load about 5 % below a sheet's in plane strain, with δ = 3h and 4h, unless this is allowed for.
    /// </summary>
    private const double SolidFactor = 0.9;

    /// <summary>The criterion that takes a given energy on a grid of a given spacing.</summary>
    /// <param name="relativeWidth">η/s₀.</param>
    public static Softening Softening(Material material, double spacing, double energy, double relativeWidth, double scatter = 0)
    {
        var unit = new Softening(1, relativeWidth) { Scatter = scatter };
        return unit.Times(Math.Sqrt(energy / Gain(material, unit) / Separation(material.Form, spacing, unit)));
    }

    /// <summary>The energy that a criterion takes on a grid of a given spacing, for a crack along y.</summary>
    public static double Of(Material material, double spacing, Softening law) =>
        Gain(material, law) * Separation(material.Form, spacing, law);

    private static double Gain(Material material, Softening law) =>
        TipFactor(material.Moduli.Poisson)
        * (material.IsSolid() ? SolidFactor : 1)
        * (1 + law.Scatter * law.Scatter / 3)
        * Math.Pow(law.Factor(new Vector3D(1, 0), nearness: 1), 2);

    /// <summary>
    /// What a slowly running crack dissipates, over the work of <see cref="Separation"/>. A real tip is strained along the
    /// crack too, by an amount that Poisson's ratio sets. This line is fitted to strips with ν = −0.16, 0.22 and 0.4 at δ = 4h.
    /// </summary>
    private static double TipFactor(double poisson) => 0.955 + 0.45 * poisson;

    /// <summary>
    /// The work, per area, to pull two rigid halves apart between two rows of the grid. Every bond across them breaks in turn,
    /// and each loses ½ w (s + v T/w)² dγ at both ends, T being the pressure of that end.
    /// </summary>
    private static double Separation(StableForm form, double spacing, Softening softening)
    {
        const int Increments = 4000;
        var stencil = form.Isotropic().OnUnitCells();
        int[] crossing = [.. Enumerable.Range(0, stencil.Bonds.Length).Where(b => stencil.Offsets[b].Up > 0)];
        double[] rates = [.. crossing.Select(b => (double)stencil.Offsets[b].Up / stencil.Offsets[b].Square)];
        double increment = softening.End / rates.Min() / Increments,
            work = 0;
        for (int depth = 0; depth < stencil.Offsets.Max(offset => offset.Up); depth++)
        {
            for (int step = 0; step < Increments; step++)
            {
                double coupled = 0,
                    missing = 0,
                    opening = (step + 0.5) * increment;
                double springs = 0,
                    couplings = 0;
                for (int k = 0; k < crossing.Length; k++)
                {
                    int b = crossing[k];
                    if (stencil.Offsets[b].Up <= depth)
                        continue;
                    double stretch = rates[k] * opening,
                        left = softening.Left(stretch);
                    coupled = coupled + left * stencil.Coupling[b] * stretch;
                    missing = missing + (1 - left) * stencil.Compliance[b];
                    springs += left * (stencil.Stiffness[b] + stencil.Gradient[b]) * stretch * rates[k];
                    couplings += left * stencil.Coupling[b] * rates[k];
                }

                work += (springs + couplings * stencil.Sign * coupled / (1 + stencil.Sign * missing)) * increment;
            }
        }

        return 2 * work * spacing;
    }
}
