namespace Peridot.Numerics.Geometry;

/// <summary>A symmetric 2 × 2 tensor.</summary>
internal readonly record struct Symmetric2(double XX, double XY, double YY)
{
    /// <summary>The dyad v ⊗ v.</summary>
    public static Symmetric2 Outer(Vector2D v) => new(v.X * v.X, v.X * v.Y, v.Y * v.Y);

    /// <summary>The symmetric part of a ⊗ b.</summary>
    public static Symmetric2 Outer(Vector2D a, Vector2D b) => new(a.X * b.X, (a.X * b.Y + a.Y * b.X) / 2, a.Y * b.Y);

    /// <summary>The quadratic form v · A v.</summary>
    public double Along(Vector2D v) => v.Dot(this * v);

    /// <summary>The greater eigenvalue.</summary>
    public double Greatest() => (XX + YY) / 2 + Math.Sqrt((XX - YY) * (XX - YY) / 4 + XY * XY);

    /// <summary>Both eigenvalues, and the unit eigenvector of the lesser.</summary>
    public (double Least, double Greatest, Vector2D LeastDirection) Eigen()
    {
        double mean = (XX + YY) / 2,
            half = (XX - YY) / 2,
            radius = double.Hypot(half, XY);
        var direction = half <= 0 ? new Vector2D(radius - half, -XY) : new Vector2D(-XY, radius + half);
        return (mean - radius, mean + radius, radius == 0 ? new Vector2D(1, 0) : direction / direction.Length());
    }

    /// <summary>The tensor with the same axes and each eigenvalue passed through a function.</summary>
    public Symmetric2 Map(Func<double, double> function)
    {
        var (least, greatest, direction) = Eigen();
        return function(least) * Outer(direction) + function(greatest) * Outer(new Vector2D(-direction.Y, direction.X));
    }

    /// <summary>The inverse on the axes whose eigenvalue exceeds <paramref name="negligible"/> in size, and zero on the others.</summary>
    public Symmetric2 PseudoInverse(double negligible) => Map(value => Math.Abs(value) > negligible ? 1 / value : 0);

    public static Symmetric2 operator +(Symmetric2 a, Symmetric2 b) => new(a.XX + b.XX, a.XY + b.XY, a.YY + b.YY);

    public static Symmetric2 operator -(Symmetric2 a, Symmetric2 b) => new(a.XX - b.XX, a.XY - b.XY, a.YY - b.YY);

    public static Symmetric2 operator *(double factor, Symmetric2 a) => new(factor * a.XX, factor * a.XY, factor * a.YY);

    public static Vector2D operator *(Symmetric2 a, Vector2D v) => new(a.XX * v.X + a.XY * v.Y, a.XY * v.X + a.YY * v.Y);
}
