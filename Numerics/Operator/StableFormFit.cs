using MathNet.Numerics.LinearAlgebra;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Operator;

/// <summary>
/// Writes a kernel's energy as a <see cref="StableForm"/>. For a non-negative kernel that is exact. A sign-changing
/// one has no such form bond by bond, so the form is fitted to its response to plane waves: strictly for long waves,
/// closely for those that the grid resolves, and loosely for the shortest, about which the data say nothing.
/// </summary>
internal sealed class StableFormFit
{
    /// <summary>Bonds that hold less than this part of the stiffness cost time and bridge cracks for no gain.</summary>
    private const double LeastShare = 0.005;

    /// <summary>
    /// The longest waves sampled lie below this k h. They alone set the moduli, so their misfit counts <see cref="LongWaveWeight"/>
    /// times, which holds the moduli to about 0.2 %.
    /// </summary>
    private const double LongWave = 0.02,
        LongWaveWeight = 50;

    /// <summary>
    /// The k h of a wave about five cells long, at which the weight has halved. Beyond it the weight falls as k⁻⁴, since a cone of
    /// radius 2h has all but removed such waves from the data.
    /// </summary>
    private const double Resolved = 1.3;

    /// <summary>Resolved waves are weighted by 1/√(k h + this), which favours the longer ones and stays finite at k = 0.</summary>
    private const double LeastWaveNumber = 0.05;

    /// <summary>
    /// A misfit is relative to the wave's own stiffness plus this part of μ k², so that a short wave to which the kernel gives
    /// almost no stiffness cannot outweigh the rest.
    /// </summary>
    private const double StiffnessFloor = 0.02;

    /// <summary>A gradient term below the square of this, in units of μ, is dropped: it would cost a plane of the force pass.</summary>
    private const double LeastGradient = 1e-2;

    /// <summary>A solid keeps its bonds up to this squared length, the fewest that can give it any stiffness in any orientation.</summary>
    private const int LeastSolid = 5;

    /// <summary>
    /// The first guess at (a, z, b) of <see cref="Form"/> for the shortest bonds; others get it divided by their squared length.
    /// None is 0, where the slope of its square would vanish.
    /// </summary>
    private static readonly double[] Start = [1, 0.4, 0.2];

    private readonly BondClass[] classes;
    private readonly int[] counts;
    private readonly int sign,
        dimensions;
    private readonly (Symmetric Target, Symmetric Scale, (Symmetric Stiffness, Symmetric Gradient, Vector3D Coupling)[] Terms)[] waves;

    private StableFormFit(BondClass[] classes, BernsteinKernel kernel, Moduli moduli)
    {
        this.classes = classes;
        sign = Sign(moduli);
        dimensions = kernel.Dimensions;
        Offset[][] members = [.. classes.Select(c => kernel.Family().Bonds.Where(c.Includes).ToArray())];
        counts = [.. members.Select(bonds => bonds.Length)];
        var target = LpsStencil.Of(kernel, kernel.Family().UnitSpacing);

        // Some ten conditions for each unknown of a family with δ = 4h.
        waves =
        [
            .. (dimensions == 2 ? WaveVectors.Wedge(16, 5) : WaveVectors.Wedge(12, 3, 3)).Select(wave =>
            {
                var symbol = target.Symbol(new Moduli(moduli.Lambda / moduli.Mu, 1), wave);
                double k = wave.Length(),
                    weight = k < LongWave ? LongWaveWeight : 1 / ((1 + Math.Pow(k / Resolved, 4)) * Math.Sqrt(k + LeastWaveNumber));
                var scale = symbol.Map(value => Math.Sqrt(weight / (Math.Max(value, 0) + StiffnessFloor * k * k)));
                return (symbol, scale, members.Select(bonds => Terms(bonds, wave)).ToArray());
            }),
        ];
    }

    public static StableForm Of(BernsteinKernel kernel, Moduli moduli) =>
        Classes(kernel, moduli) with { Elasticity = kernel.Dimensions == 3 ? Elasticity.Of(moduli) : null };

    private static StableForm Classes(BernsteinKernel kernel, Moduli moduli)
    {
        var bonds = kernel.Family().Bonds;
        double[] shares = LpsStencil.BondShares(kernel, kernel.Family().UnitSpacing);
        double coupling = kernel.Dimensions * Math.Sqrt(Math.Abs(moduli.Lambda - moduli.Mu)),
            springs = LpsStencil.SpringFactor(kernel.Dimensions);
        BondClass[] exact =
        [
            .. bonds
                .Select(
                    (bond, b) => new BondClass(bond.Across, bond.Up, springs * moduli.Mu * shares[b], coupling * shares[b], 0, bond.Deep)
                )
                .Where(c => c.Across >= c.Up && c.Up >= c.Deep && c.Deep >= 0),
        ];
        if (shares.All(share => share > -1e-12) && shares[0] > 0)
            return new StableForm(Sign(moduli), [.. exact.Where(c => c.Stiffness > 1e-10 * moduli.Mu)]);

        var all = new StableFormFit(exact, kernel, moduli);
        double[] fitted = all.Fit([.. exact.SelectMany(c => Start.Select(start => start / c.Square()))]);
        int[] kept =
        [
            .. Enumerable.Range(0, exact.Length)
                .Where(c =>
                    c < 2 || all.Floor(exact[c]) > 0 || all.counts[c] * Math.Pow(fitted[3 * c], 2) > springs * LeastShare
                ),
        ];
        var sparse = new StableFormFit([.. kept.Select(c => exact[c])], kernel, moduli);
        return sparse.Form(sparse.Fit([.. kept.SelectMany(c => fitted[(3 * c)..(3 * c + 3)])]), moduli.Mu);
    }

    private static int Sign(Moduli moduli) => moduli.Lambda > moduli.Mu ? 1 : -1;

    private static (Symmetric Stiffness, Symmetric Gradient, Vector3D Coupling) Terms(Offset[] bonds, Vector3D wave)
    {
        double[] ones = [.. bonds.Select(_ => 1.0)];
        var unit = new StableStencil(1, bonds, [.. bonds.Select(bond => bond.Unit)], ones, ones, new double[bonds.Length]);
        var (stiffness, coupling) = unit.Symbols(wave);
        return (stiffness, (unit with { Gradient = ones }).Symbols(wave).Bonds - stiffness, coupling);
    }

    /// <summary>The least w of a class, in units of μ. Bonds that are all but absent could not take on a crystal's stiffness.</summary>
    private double Floor(BondClass bonds) => dimensions == 3 && bonds.Square() <= LeastSolid && bonds.Square() != 4 ? 0.06 : 0;

    private double[] Fit(double[] start) => GaussNewton.FitResiduals(Residuals, start, iterations: 150);

    /// <summary>
    /// Three free numbers (a, z, b) per class give w = a², v = a z / √(1 + Σ z²) and c = b², which is a valid form
    /// whatever they are. Only the two shortest classes get a gradient term.
    /// </summary>
    private StableForm Form(double[] free, double mu)
    {
        double norm = sign > 0 ? 1 : Math.Sqrt(1 + counts.Select((count, c) => count * free[3 * c + 1] * free[3 * c + 1]).Sum());
        return new StableForm(
            sign,
            [
                .. classes.Select(
                    (bonds, c) =>
                        bonds with
                        {
                            Stiffness = mu * free[3 * c] * free[3 * c] + mu * Floor(bonds),
                            Coupling = Math.Sqrt(mu) * free[3 * c] * free[3 * c + 1] / norm,
                            Gradient = c < 2 && Math.Abs(free[3 * c + 2]) > LeastGradient ? mu * free[3 * c + 2] * free[3 * c + 2] : 0,
                        }
                ),
            ]
        );
    }

    private Vector<double> Residuals(double[] free)
    {
        BondClass[] form = [.. Form(free, 1).Classes];
        var residuals = new double[dimensions * (dimensions + 1) / 2 * waves.Length];
        for (int w = 0, next = 0; w < waves.Length; w++)
        {
            var (target, scale, terms) = waves[w];
            Symmetric symbol = default;
            Vector3D coupling = default;
            for (int c = 0; c < form.Length; c++)
            {
                symbol += form[c].Stiffness * terms[c].Stiffness + form[c].Gradient * terms[c].Gradient;
                coupling += form[c].Coupling * terms[c].Coupling;
            }

            var misfit = symbol + sign * Symmetric.Outer(coupling) - target;
            for (int row = 0; row < dimensions; row++)
                residuals[next++] = misfit.Along(scale.Row(row));
            for (int row = 1; row < dimensions; row++)
            {
                for (int column = 0; column < row; column++)
                    residuals[next++] = Math.Sqrt(2) * scale.Row(column).Dot(misfit * scale.Row(row));
            }
        }

        return Vector<double>.Build.Dense(residuals);
    }
}
