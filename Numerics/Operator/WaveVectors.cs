using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Operator;

/// <summary>Samples of the plane waves that a grid of unit cells can carry.</summary>
internal static class WaveVectors
{
    /// <summary>
    /// The wedge 0 ≤ kz ≤ ky ≤ kx ≤ π, from which a stencil's symmetry gives all others. It starts with very long waves.
    /// </summary>
    public static Vector3D[] Wedge(int lengths, int directions, int dimensions = 2) =>
        [
            .. from length in Enumerable.Range(0, lengths + 1)
            from direction in Enumerable.Range(0, directions)
            from depth in Enumerable.Range(0, dimensions == 3 ? direction + 1 : 1)
            select Math.Max(0.01, Math.PI * length / lengths) * new Vector3D(1, direction / (directions - 1.0), depth / (directions - 1.0)),
        ];

    /// <summary>All waves of a solid, but for their sign, in so many steps up to π.</summary>
    public static IEnumerable<Vector3D> Cube(int steps) =>
        from wave in Offset.Every(steps, 3).Within() where wave.IsForward select Math.PI / steps * wave.Unit;
}
