using System.Diagnostics;
using System.Runtime.CompilerServices;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Dynamics;

/// <summary>A rigid body that does not turn: a support, an indenter or a striker.</summary>
/// <param name="Shape">Null for all that lies behind a plane.</param>
/// <param name="Point">On that plane.</param>
/// <param name="Normal">The unit vector in which the plane faces.</param>
/// <param name="Mass">By which it moves where its motion is not prescribed; if null, it stands still there.</param>
internal sealed record Tool(
    Shape? Shape,
    Vector3D Point,
    Vector3D Normal,
    double? Mass = null,
    Vector3D Velocity = default,
    double Friction = 0
)
{
    public double Curvature =>
        Shape switch
        {
            Circle circle => 1 / circle.Radius,
            Sphere sphere => 1 / sphere.Radius,
            Cylinder cylinder => 1 / cylinder.Radius,
            _ => 0,
        };

    /// <summary>Whether it is a shape whose nearest point is known.</summary>
    public static bool Suits(Shape shape) => shape is Circle or Polygon or Sphere or Cuboid or Cylinder;

    /// <summary>How far a point lies outside, and the direction that leads away.</summary>
    /// <param name="range">A point that is further than this may be given any such distance.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Distance, Vector3D Normal) From(Vector3D point, double range)
    {
        if (Shape is null)
            return ((point - Point).Dot(Normal), Normal);
        point = Shape.IsThrough ? point.Flat() : point;
        var (low, high) = Shape.Bounds;
        var beyond = Vector3D.Max(low - point, point - high);
        return beyond.X > range || beyond.Y > range || beyond.Z > range ? (2 * range, default) : Near(Shape, point, range);
    }

    private static (double Distance, Vector3D Normal) Near(Shape shape, Vector3D point, double range)
    {
        double Signed(Vector3D at) => (shape.Contains(at) ? -1 : 1) * shape.BorderDistance(at);
        if (shape.Contains(point))
            return (
                Signed(point),
                Vector3D
                    .Of(axis => Signed(point + 1e-3 * range * Vector3D.Along(axis)) - Signed(point - 1e-3 * range * Vector3D.Along(axis)))
                    .Normalised()
            );
        var away =
            point
            - shape switch
            {
                Circle circle => circle.Centre + circle.Radius * (point - circle.Centre).Normalised(),
                Sphere sphere => sphere.Centre + sphere.Radius * (point - sphere.Centre).Normalised(),
                Cuboid box => Vector3D.Max(box.Low, Vector3D.Min(box.High, point)),
                Cylinder cylinder => Nearest(cylinder, point),
                Polygon polygon => polygon
                    .Corners.Select((corner, k) => Nearest(corner, polygon.Corners[(k + 1) % polygon.Corners.Count], point))
                    .MinBy(near => (near - point).Length()),
                _ => throw new UnreachableException(),
            };
        return (away.Length(), away.Normalised());
    }

    private static Vector3D Nearest(Vector3D from, Vector3D to, Vector3D point) =>
        from == to ? from : from + Math.Clamp((point - from).Dot(to - from) / (to - from).Dot(to - from), 0, 1) * (to - from);

    private static Vector3D Nearest(Cylinder cylinder, Vector3D point)
    {
        Vector3D axis = (cylinder.To - cylinder.From).Normalised(),
            radial = point - cylinder.From - (point - cylinder.From).Dot(axis) * axis;
        return Nearest(cylinder.From, cylinder.To, point) + Math.Min(1, cylinder.Radius / radial.Length()) * radial;
    }
}
