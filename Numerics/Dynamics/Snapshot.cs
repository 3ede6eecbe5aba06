using System.Runtime.CompilerServices;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Dynamics;

/// <summary>What there is to show of one node, in SI units.</summary>
/// <param name="Damage">φ with the initial cracks.</param>
/// <param name="GrownDamage">φ without them.</param>
internal readonly record struct NodeView(
    bool Holds,
    Vector3D Displacement,
    Vector3D Velocity,
    Symmetric Stress,
    double Energy,
    double Damage,
    double GrownDamage
);

/// <summary>Reads a tile line by line for output. Use one per thread.</summary>
/// <param name="width">Nodes from the tile's left edge. One more than it owns is allowed, along any axis.</param>
internal sealed class Snapshot(Tile tile, int width)
{
    private readonly NodeView[] nodes = new NodeView[width];
    private readonly double[] energy = new double[StressGauge.Room(width)];
    private readonly Symmetric[] stress = new Symmetric[width];

    /// <summary>The nodes of the line that starts at one, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<NodeView> Line(Node first)
    {
        int index = tile.Layout.Index(first);
        tile.Gauge.Energy(tile.Current, tile.Current, index, energy);
        tile.Gauge.Stress(tile.Current, index, stress);
        for (int k = 0; k < width; k++, index++)
        {
            var (total, grown) = tile.Bonds.Damage(index);
            nodes[k] = tile.Holds[index]
                ? new NodeView(true, tile.Current[index], tile.Velocity(index), stress[k], energy[k], total, grown)
                : default;
        }

        return nodes;
    }
}
