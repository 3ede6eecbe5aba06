namespace Peridot.Numerics.Geometry;

/// <summary>A point or a vector in the plane of the sheet.</summary>
internal readonly record struct Vector2D(double X, double Y)
{
    /// <summary>0 for x, and 1 for y.</summary>
    public double this[int axis] => axis == 0 ? X : Y;

    public double Length() => Math.Sqrt(Dot(this));

    public double Dot(Vector2D other) => X * other.X + Y * other.Y;

    /// <summary>The component of the cross product normal to the plane.</summary>
    public double Cross(Vector2D other) => X * other.Y - Y * other.X;

    public static Vector2D operator +(Vector2D a, Vector2D b) => new(a.X + b.X, a.Y + b.Y);

    public static Vector2D operator -(Vector2D a, Vector2D b) => new(a.X - b.X, a.Y - b.Y);

    public static Vector2D operator *(double factor, Vector2D a) => new(factor * a.X, factor * a.Y);

    public static Vector2D operator /(Vector2D a, double divisor) => new(a.X / divisor, a.Y / divisor);
}
