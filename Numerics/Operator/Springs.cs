using MathNet.Numerics.LinearAlgebra;

namespace Peridot.Numerics.Operator;

/// <summary>Gives a stencil's bonds the stiffnesses that make up another elastic tensor.</summary>
internal static class Springs
{
    /// <summary>A bond that is all but absent would otherwise bridge a crack for ever.</summary>
    private const double GreatestRange = 10;

    /// <summary>The factor on a bond's range of weakening with which it takes the same energy to break as before.</summary>
    public static double Range(double before, double after) => Math.Min(GreatestRange, Math.Sqrt(before / after));

    /// <summary>The weights with given moments that are nearest in entropy to some others, by Newton's method. They are positive.</summary>
    public static Vector<double> With(Matrix<double> powers, Vector<double> weights, Vector<double> moments)
    {
        for (int iteration = 0; iteration < 200; iteration++)
        {
            var misfit = moments - powers.TransposeThisAndMultiply(weights);
            if (misfit.L2Norm() < 1e-12)
                return weights;

            // A solid's shortest families lack the directions to set every moment, and need not where the material lies along the grid.
            var slopes = powers.TransposeThisAndMultiply(powers.MapIndexed((bond, _, power) => weights[bond] * power));
            var step = powers * (moments.Count > 5 ? slopes.PseudoInverse() * misfit : slopes.Svd().Solve(misfit));
            weights = weights.PointwiseMultiply((step / Math.Max(1, step.AbsoluteMaximum() / 2)).PointwiseExp());
            if (!(weights.Minimum() > 1e-100))
                break;
        }

        throw new NumericsException(
            "Bonds on this grid cannot give these elastic constants at this orientation. "
                + "Raise 'horizon_ratio', or turn the specimen so that the material's axes lie along the grid."
        );
    }
}
