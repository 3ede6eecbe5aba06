using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Operator;

/// <summary>Samples of the plane waves that a grid of unit squares can carry.</summary>
internal static class WaveVectors
{
    /// <summary>The wedge 0 ≤ ky ≤ kx ≤ π, from which a stencil's symmetry gives all others. It starts with very long waves.</summary>
    public static Vector2D[] Wedge(int lengths, int directions) =>
        [
            .. from length in Enumerable.Range(0, lengths + 1)
            from direction in Enumerable.Range(0, directions)
            select Math.Max(0.01, Math.PI * length / lengths) * new Vector2D(1, direction / (directions - 1.0)),
        ];
}
