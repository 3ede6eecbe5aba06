using System.Runtime.CompilerServices;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Dynamics;

/// <summary>
/// A part's own copies of a tile's displacements. They have the cell's mean strain added and the thermal strain taken off, so that the
/// kernels know of neither.
/// </summary>
internal sealed class PartFields(TileLayout whole, TileLayout layout)
{
    private NodeField? other;

    public NodeField Now { get; } = new(layout);

    /// <summary>Takes the forces, or a second displacement.</summary>
    public NodeField Spare { get; } = new(layout);

    /// <summary>The displacement at the start of an implicit step.</summary>
    public NodeField Start => other ??= new(layout);

    /// <summary>With y = (1 + E) X + u, writes y/(1 + θ) − X.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Copy(NodeField from, NodeField to, Symmetric strain, double heat)
    {
        var (box, grid) = (layout.Haloed, layout.Grid);
        var slope = 1 / (1 + heat) * (strain - heat * new Symmetric(1, 0, 1, 0, 0, 1));

        // Rounded to one unit, the terms add without error. A periodic image then sees the very stretches that its node does.
        double extent = Enumerable.Range(0, 3).Sum(axis => slope.Row(axis).Abs().Dot(grid.Size)),
            large = Math.ScaleB(3, Math.ILogB(grid.MeanSpacing + extent) + 5),
            scale = 1 / (1 + heat);
        for (int axis = 0; axis < from.Dimensions; axis++)
        {
            var perNode = Vector3D.Of(along => large + slope[axis, along] * grid.Spacing[along] - large);
            for (int line = 0; line < box.Lines; line++)
            {
                var first = box.Line(line);
                Span<double> source = from.Component(axis).Span.Slice(whole.Index(first), box.Width),
                    target = to.Line(axis, box, line);
                if (extent == 0)
                {
                    source.CopyTo(target);
                    continue;
                }

                double offset = perNode.Dot((first - default(Node)).Unit);
                for (int k = 0; k < target.Length; k++, offset += perNode.X)
                    target[k] = large + scale * source[k] - large + offset;
            }
        }
    }
}
