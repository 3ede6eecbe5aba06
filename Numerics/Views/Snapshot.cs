using System.Runtime.CompilerServices;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Views;

/// <summary>What there is to show of one node, in SI units.</summary>
/// <param name="Strain">Green's, with the thermal strain in it.</param>
/// <param name="Damage">φ with the initial cracks.</param>
/// <param name="GrownDamage">φ without them.</param>
internal record struct NodeView(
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
    /// <param name="stresses">Whether the stress and the energy are wanted, which cost as much as two steps.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<NodeView> Line(Node first, bool stresses = true)
    {
        if (tile.Parts is not [{ Fields: null }])
            Array.Clear(nodes);
        foreach (var part in tile.Parts)
        {
            var start = first with { Column = part.Layout.Owned.Left };
            int skipped = start.Column - first.Column,
                count = Math.Min(width - skipped, part.Layout.Owned.Width + 1);
            if (!part.Layout.Bonded.Contains(start) || count <= 0)
                continue;
            int local = part.Layout.Index(start);
            if (stresses)
                part.Gauge.Stress(tile.Seen(part).Current, local, stress.AsSpan(0, count), energy);
            Fill(part, local, tile.Layout.Index(start), nodes.AsSpan(skipped, count));
        }

        return nodes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(Part part, int local, int index, Span<NodeView> views)
    {
        var (current, grid) = (tile.Current, tile.Problem.Grid);
        var (up, deep) = (tile.Layout.Step(Offset.Along(1)), grid.IsSolid ? tile.Layout.Step(Offset.Along(2)) : 0);
        var half = Vector3D.Of(axis => axis < grid.Dimensions ? 1 / (2 * grid.Spacing[axis]) : 0);
        bool plain = part.Fields is null && !tile.Cell.IsDriven;
        for (int k = 0; k < views.Length; k++, local++, index++)
        {
            ref var view = ref views[k];
            if (!part.Members[local])
            {
                view = part.Fields is null ? default : view;
                continue;
            }

            (view.Holds, view.Phase, view.Stress, view.Energy) = (true, part.Phase, stress[k], energy[k]);
            view.Velocity = tile.Velocity(index);
            if (plain && part.Bonds.IsWhole(local))
            {
                (view.Displacement, view.Damage, view.GrownDamage) = (current[index], 0, 0);
                if (strains)
                    view.Strain = Gradient.Central(current, index, up, deep, half).Strain();
                continue;
            }

            view.Displacement = tile.Moved(current, index);
            (view.Damage, view.GrownDamage) = part.Bonds.Damage(local);
            view.Strain = strains ? Gradient.At(tile, part, local, index).Strain() : default;
        }
    }
}
