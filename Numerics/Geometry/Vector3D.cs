using System.Runtime.CompilerServices;

namespace Peridot.Numerics.Geometry;

/// <summary>A point or a vector. In a sheet, z is 0.</summary>
internal readonly record struct Vector3D(double X, double Y, double Z = 0)
{
    public double this[int axis] =>
        axis == 0 ? X
        : axis == 1 ? Y
        : Z;

    public static Vector3D Of(Func<int, double> component) => new(component(0), component(1), component(2));

    /// <summary>The unit vector of an axis.</summary>
    public static Vector3D Along(int axis) => new(axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0);

    public static Vector3D Min(Vector3D a, Vector3D b) => new(Math.Min(a.X, b.X), Math.Min(a.Y, b.Y), Math.Min(a.Z, b.Z));

    public static Vector3D Max(Vector3D a, Vector3D b) => new(Math.Max(a.X, b.X), Math.Max(a.Y, b.Y), Math.Max(a.Z, b.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(Vector3D other) => X * other.X + Y * other.Y + Z * other.Z;

    public Vector3D Cross(Vector3D other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, CrossZ(other));

    public double CrossZ(Vector3D other) => X * other.Y - Y * other.X;

    /// <summary>Part by part.</summary>
    public Vector3D Times(Vector3D other) => new(X * other.X, Y * other.Y, Z * other.Z);

    public Vector3D Abs() => new(Math.Abs(X), Math.Abs(Y), Math.Abs(Z));

    public double Sum() => X + Y + Z;

    public double Length() => Math.Sqrt(Dot(this));

    public Vector3D Normalised() => this / Length();

    /// <summary>As seen along z.</summary>
    public Vector3D Flat() => new(X, Y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D operator +(Vector3D a, Vector3D b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D operator -(Vector3D a, Vector3D b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D operator *(double factor, Vector3D a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public static Vector3D operator /(Vector3D a, double divisor) => new(a.X / divisor, a.Y / divisor, a.Z / divisor);
}
