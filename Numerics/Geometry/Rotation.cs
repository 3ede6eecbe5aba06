namespace Peridot.Numerics.Geometry;

/// <summary>How a material lies in a solid: the specimen's x, y and z as unit vectors in the material's own axes.</summary>
internal readonly record struct Rotation(Vector3D X, Vector3D Y, Vector3D Z)
{
    public static Rotation None { get; } = new(Vector3D.Along(0), Vector3D.Along(1), Vector3D.Along(2));

    /// <param name="y">Its part along <paramref name="x"/> is ignored.</param>
    public static Rotation Of(Vector3D x, Vector3D y)
    {
        Vector3D z = x.Cross(y).Normalised();
        return new(x.Normalised(), z.Cross(x.Normalised()), z);
    }

    /// <summary>The material turned anticlockwise about z, by an angle in radians.</summary>
    public static Rotation AboutZ(double angle) => Of(new(Math.Cos(angle), -Math.Sin(angle)), new(Math.Sin(angle), Math.Cos(angle)));

    /// <summary>A vector of the specimen in the material's axes.</summary>
    public Vector3D Inward(Vector3D v) => v.X * X + v.Y * Y + v.Z * Z;

    /// <summary>A vector of the material in the specimen's axes.</summary>
    public Vector3D Outward(Vector3D v) => new(X.Dot(v), Y.Dot(v), Z.Dot(v));
}
