using MathNet.Numerics.LinearAlgebra;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Operator;

/// <summary>
/// Changes a solid's stencil to have an <see cref="Elasticity"/> exactly. Springs give a fully symmetric tensor, and the coupling adds
/// σ A ⊗ A with A = Σ v n⊗n. So A takes the three differences C23 − C44, C13 − C55 and C12 − C66, and the springs the rest.
/// </summary>
internal static class SolidSprings
{
    /// <summary>
    /// A grows without bound as one of the three differences vanishes beside the others. The least is then kept to this part of C11.
    /// </summary>
    private const double LeastDifference = 0.002;

    public static StableStencil Reshape(StableStencil plain, Elasticity target)
    {
        var (sign, diagonal) = Coupling(target);
        double scale = plain.Stiffness.Sum();
        Vector3D[] directions = [.. plain.Bonds.Select(bond => target.Axes.Inward(bond.Normalised()))];
        Matrix<double> Powers(Offset[] exponents) =>
            Matrix<double>.Build.Dense(directions.Length, exponents.Length, (b, k) =>
                Math.Pow(directions[b].X, exponents[k].Across)
                * Math.Pow(directions[b].Y, exponents[k].Up)
                * Math.Pow(directions[b].Z, exponents[k].Deep)
            );
        double Fourth(Offset power) =>
            Where(power, 4) is { } axis ? target.Normal[axis] - sign * diagonal[axis] * diagonal[axis]
            : power.Square == 8 ? target.Shear[Where(power, 0)!.Value]
            : 0;
        Offset[] fourths = Exponents(4),
            seconds = Exponents(2);
        var before = CreateVector.Dense(plain.Stiffness);
        var stiffness = scale * Springs.With(Powers(fourths), before / scale, CreateVector.Dense([.. fourths.Select(Fourth)]) / scale);

        // The coupling changes by as little as gives A. From none at all, that has the least Σ v²/w, which is below 1 for any stable solid.
        var squares = Powers(seconds);
        var weighted = squares.MapIndexed((bond, _, square) => stiffness[bond] * square);
        var wanted = CreateVector.Dense([.. seconds.Select(power => Where(power, 2) is { } axis ? diagonal[axis] : 0)]);
        Vector<double> From(Vector<double> start) =>
            start + weighted * squares.TransposeThisAndMultiply(weighted).Solve(wanted - squares.TransposeThisAndMultiply(start));
        var coupling = From(CreateVector.Dense(plain.Coupling).PointwiseMultiply(stiffness).PointwiseDivide(before));
        if (sign != plain.Sign || (sign < 0 && coupling.PointwiseDivide(stiffness) * coupling > 0.99))
            coupling = From(0 * before);

        // A bond and its opposite must agree to the bit.
        double[] Paired(Func<int, double> value) => [.. Enumerable.Range(0, directions.Length).Select(b => value(b & ~1))];
        return new StableStencil(sign, plain.Offsets, plain.Bonds, Paired(stiffness.At), Paired(coupling.At), plain.Gradient)
        {
            Curvatures = plain.Curvatures,
        };
    }

    /// <summary>σ, and the diagonal of A in the material's axes.</summary>
    private static (int Sign, Vector3D Diagonal) Coupling(Elasticity target)
    {
        var differences = target.Cross - target.Shear;
        double[] sizes = [.. Enumerable.Range(0, 3).Select(axis => Math.Abs(differences[axis])).Order()];
        double least = Math.Max(Math.Min(sizes[1], LeastDifference * target.Normal.X), 1e-14 * target.Normal.X);
        var kept = Vector3D.Of(axis => Math.Abs(differences[axis]) < least ? Math.CopySign(least, differences.Sum()) : differences[axis]);
        int sign = Math.Sign(kept.X) * Math.Sign(kept.Y) * Math.Sign(kept.Z);
        double first = Math.Sqrt(sign * kept.Z * kept.Y / kept.X);
        return (sign, new(first, sign * kept.Z / first, sign * kept.Y / first));
    }

    private static Offset[] Exponents(int degree) =>
        [
            .. from x in Enumerable.Range(0, degree + 1)
            from y in Enumerable.Range(0, degree + 1 - x)
            select new Offset(x, y, degree - x - y),
        ];

    private static int? Where(Offset power, int exponent) =>
        Enumerable.Range(0, 3).Cast<int?>().FirstOrDefault(axis => power[axis!.Value] == exponent);
}
