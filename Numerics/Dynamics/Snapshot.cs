using System.Runtime.CompilerServices;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Dynamics;

/// <summary>What there is to show of one node, in SI units.</summary>
/// <param name="Strain">Green's, with the thermal strain in it.</param>
/// <param name="Damage">φ with the initial cracks.</param>
/// <param name="GrownDamage">φ without them.</param>
internal readonly record struct NodeView(
    bool Holds,
    Vector3D Displacement,
    Vector3D Velocity,
    Symmetric Stress,
    Symmetric Strain,
    int Phase,
    double Energy,
    double Damage,
    double GrownDamage
);

/// <summary>Reads a tile line by line for output, after <see cref="Tile.Show"/>. Use one per thread.</summary>
/// <param name="width">Nodes from the tile's left edge. One more than it owns is allowed, along any axis.</param>
/// <param name="strains">Whether those are wanted.</param>
internal sealed class Snapshot(Tile tile, int width, bool strains = false)
{
    private readonly NodeView[] nodes = new NodeView[width];
    private readonly double[] energy = new double[StressGauge.Room(width)];
    private readonly Symmetric[] stress = new Symmetric[width];

    /// <summary>The nodes of the line that starts at one, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<NodeView> Line(Node first)
    {
        Array.Clear(nodes);
        foreach (var part in tile.Parts)
        {
            var start = first with { Column = part.Layout.Owned.Left };
            int skipped = start.Column - first.Column,
                count = Math.Min(width - skipped, part.Layout.Owned.Width + 1);
            if (!part.Layout.Bonded.Contains(start) || count <= 0)
                continue;
            int local = part.Layout.Index(start),
                index = tile.Layout.Index(start);
            var current = tile.Seen(part).Current;
            part.Gauge.Energy(current, current, local, energy.AsSpan(0, StressGauge.Room(count)));
            part.Gauge.Stress(current, local, stress.AsSpan(0, count));
            for (int k = 0; k < count; k++, local++, index++)
            {
                if (!part.Members[local])
                    continue;
                var (total, grown) = part.Bonds.Damage(local);
                var strain = strains ? Gradient.At(tile, part, local, index).Strain() : default;
                nodes[skipped + k] = new NodeView(
                    true,
                    tile.Moved(tile.Current, index),
                    tile.Velocity(index),
                    stress[k],
                    strain,
                    part.Phase,
                    energy[k],
                    total,
                    grown
                );
            }
        }

        return nodes;
    }
}
