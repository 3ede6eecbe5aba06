using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Operator;

/// <summary>The stiffness of a solid with three planes of symmetry, in pascals and in its own axes.</summary>
/// <param name="Normal">C11, C22 and C33.</param>
/// <param name="Cross">C23, C13 and C12.</param>
/// <param name="Shear">C44, C55 and C66.</param>
internal sealed record Elasticity(Vector3D Normal, Vector3D Cross, Vector3D Shear)
{
    /// <summary>Of its <see cref="Constants"/>.</summary>
    public static IReadOnlyList<string> Names { get; } = ["c11", "c22", "c33", "c23", "c13", "c12", "c44", "c55", "c66"];

    public Rotation Axes { get; init; } = Rotation.None;

    public static Elasticity Cubic(double c11, double c12, double c44) => new(new(c11, c11, c11), new(c12, c12, c12), new(c44, c44, c44));

    public static Elasticity Of(Moduli moduli) => Cubic(moduli.Lambda + 2 * moduli.Mu, moduli.Lambda, moduli.Mu);

    /// <summary>From its <see cref="Constants"/>.</summary>
    public static Elasticity Of(IReadOnlyList<double> c) => new(new(c[0], c[1], c[2]), new(c[3], c[4], c[5]), new(c[6], c[7], c[8]));

    /// <summary>With one of its <see cref="Constants"/> 1, and the others 0.</summary>
    public static Elasticity Unit(int constant) => Of([.. Enumerable.Range(0, 9).Select(k => k == constant ? 1.0 : 0)]);

    /// <param name="poisson">ν23, ν13 and ν12: the contraction along the second axis under a pull along the first.</param>
    /// <param name="shear">G23, G13 and G12.</param>
    public static Elasticity OfModuli(Vector3D young, Vector3D poisson, Vector3D shear)
    {
        var normal = new Symmetric(1 / young.X, -poisson.Z / young.X, 1 / young.Y, -poisson.Y / young.X, -poisson.X / young.Y, 1 / young.Z)
            .PseudoInverse(0);
        return new(normal.Diagonal(), new(normal.YZ, normal.XZ, normal.XY), shear);
    }

    public double[] Constants() => [Normal.X, Normal.Y, Normal.Z, Cross.X, Cross.Y, Cross.Z, Shear.X, Shear.Y, Shear.Z];

    /// <summary>The first three rows and columns of its Voigt matrix.</summary>
    public Symmetric Block() => new(Normal.X, Cross.Z, Normal.Y, Cross.Y, Cross.X, Normal.Z);

    /// <summary>Whether every strain takes energy.</summary>
    public bool IsStable() => Block().Principal()[0].Value > 0 && Math.Min(Shear.X, Math.Min(Shear.Y, Shear.Z)) > 0;

    /// <summary>Voigt's mean over all turns.</summary>
    public Moduli Mean() =>
        new((Normal.Sum() + 4 * Cross.Sum() - 2 * Shear.Sum()) / 15, (Normal.Sum() - Cross.Sum() + 3 * Shear.Sum()) / 15);

    /// <summary>What it has beyond its mean.</summary>
    public Elasticity Deviation() => Plus(-1, Of(Mean()));

    public bool IsIsotropic() => Deviation().Constants().All(constant => Math.Abs(constant) < 1e-9 * Normal.X);

    /// <summary>The sum with a multiple of another in the same axes.</summary>
    public Elasticity Plus(double factor, Elasticity other) =>
        this with { Normal = Normal + factor * other.Normal, Cross = Cross + factor * other.Cross, Shear = Shear + factor * other.Shear };

    /// <summary>Both are in the specimen's axes.</summary>
    public Symmetric Stress(Symmetric strain)
    {
        var own = Symmetric.Of((i, j) => Axes.Outward(Vector3D.Along(i)).Dot(strain * Axes.Outward(Vector3D.Along(j))));
        var normal = Block() * own.Diagonal();
        var stress = new Symmetric(normal.X, 2 * Shear.Z * own.XY, normal.Y, 2 * Shear.Y * own.XZ, 2 * Shear.X * own.YZ, normal.Z);
        return Symmetric.Of((i, j) => Axes.Inward(Vector3D.Along(i)).Dot(stress * Axes.Inward(Vector3D.Along(j))));
    }

    /// <summary>Young's modulus along a direction of the specimen.</summary>
    public double Young(Vector3D direction)
    {
        var (x, y, z) = Axes.Inward(direction.Normalised()) is var own ? own.Times(own) : default;
        return 1 / (Block().PseudoInverse(0).Along(new(x, y, z)) + y * z / Shear.X + x * z / Shear.Y + x * y / Shear.Z);
    }
}
