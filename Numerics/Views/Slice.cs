using System.Runtime.CompilerServices;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Views;

/// <summary>
/// A small picture of part of a plane of nodes, with a pixel to each square of them. Damage is the greatest in the square, so
/// that a thin crack stays visible; stress is that of its first node. A pixel without material is NaN.
/// </summary>
/// <param name="Stress">The greatest principal stress.</param>
internal sealed record Slice(NodeBox Pixels, float[] Damage, float[] Stress)
{
    /// <param name="stride">Nodes along the side of a pixel.</param>
    public static Slice Blank(NodeBox nodes, int stride)
    {
        var pixels = nodes.IsEmpty
            ? default
            : NodeBox.Between(Pixel(nodes.Line(0), stride), Pixel(new(nodes.Right - 1, nodes.Top - 1, nodes.Front - 1), stride));
        var blank = new float[pixels.Count];
        Array.Fill(blank, float.NaN);
        return new Slice(pixels, blank, [.. blank]);
    }

    /// <summary>The picture of a box from those of its parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Slice Join(NodeBox nodes, int stride, IEnumerable<Slice> parts)
    {
        var whole = Blank(nodes, stride);
        foreach (var part in parts)
        {
            for (int line = 0, k = 0; line < part.Pixels.Lines; line++)
            {
                for (int pixel = whole.Pixels.Index(part.Pixels.Line(line)), end = pixel + part.Pixels.Width; pixel < end; pixel++, k++)
                {
                    whole.Damage[pixel] = float.MaxNumber(whole.Damage[pixel], part.Damage[k]);
                    whole.Stress[pixel] = float.MaxNumber(whole.Stress[pixel], part.Stress[k]);
                }
            }
        }

        return whole;
    }

    public static Node Pixel(Node node, int stride) => new(node.Column / stride, node.Row / stride, node.Layer / stride);

    /// <summary>Whether the picture of a plane shows the stress of any node of a line.</summary>
    public static bool Samples(Node first, NodeBox plane, int stride) =>
        plane.Contains(first with { Column = plane.Left })
        && (first.Row - plane.Bottom) % stride == 0
        && (first.Layer - plane.Back) % stride == 0;

    /// <summary>Draws those nodes of a line that lie in a plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(ReadOnlySpan<NodeView> nodes, Node first, NodeBox plane, int stride)
    {
        var drawn = NodeBox.Between(first, first + Offset.Along(0, nodes.Length - 1)).Intersect(plane);
        if (drawn.IsEmpty)
            return;
        int pixel = Pixels.Index(Pixel(drawn.Line(0), stride)),
            within = (drawn.Left - plane.Left) % stride;
        bool firstLine = Samples(first, plane, stride);
        foreach (ref readonly var node in nodes.Slice(drawn.Left - first.Column, drawn.Width))
        {
            if (node.Holds && !(node.Damage <= Damage[pixel]))
                Damage[pixel] = (float)node.Damage;
            if (node.Holds && firstLine && within == 0)
                Stress[pixel] = (float)node.Stress.Greatest();
            if (++within == stride)
                (pixel, within) = (pixel + 1, 0);
        }
    }
}
