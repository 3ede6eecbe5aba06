namespace Peridot.Numerics.Solvers;

/// <summary>
/// A solver for Ax = b that needs only products with A, which Math.NET's do not accept. It stops at a residual
/// relative to b, or else returns the best it has; callers that need more check the result.
/// </summary>
internal static class Krylov
{
    /// <summary>For a symmetric A that is positive on the range of b.</summary>
    public static double[] ConjugateGradients(Func<double[], double[]> apply, double[] load, double tolerance)
    {
        double[] solution = new double[load.Length],
            residual = [.. load],
            direction = [.. load];
        double square = Dense.Dot(load, load),
            target = tolerance * tolerance * square;
        for (int iteration = 0; iteration < Limit(load) && square > target; iteration++)
        {
            double[] product = apply(direction);
            double step = square / Dense.Dot(direction, product),
                before = square;
            if (!(step > 0) || !double.IsFinite(step))
                break;
            Add(solution, step, direction);
            Add(residual, -step, product);
            square = Dense.Dot(residual, residual);
            for (int k = 0; k < direction.Length; k++)
                direction[k] = residual[k] + square / before * direction[k];
        }

        return solution;
    }

    /// <summary>An elliptic problem on a square grid needs iterations in proportion to its side.</summary>
    private static int Limit(double[] load) => 200 + 40 * (int)Math.Sqrt(load.Length);

    private static void Add(double[] target, double factor, double[] source)
    {
        for (int k = 0; k < target.Length; k++)
            target[k] += factor * source[k];
    }
}
