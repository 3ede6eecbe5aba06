using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Dynamics;

/// <summary>
/// All that changes in a box of nodes as a prediction runs. It does not depend on the tile it came from, so patches from
/// one tiling restore any other, ghosts included.
/// </summary>
/// <param name="Current">As <see cref="NodeField.Export"/> lays it out.</param>
/// <param name="Weakened">The nodes that have lost any strength since the start, by their place in the box.</param>
/// <param name="Strengths">γ for every bond of each of those.</param>
internal sealed record TilePatch(NodeBox Box, double[] Current, double[] Previous, int[] Weakened, double[] Strengths)
{
    public static TilePatch Of(Tile tile, NodeBox box)
    {
        double[] current = GC.AllocateUninitializedArray<double>(tile.Current.Size(box)),
            previous = GC.AllocateUninitializedArray<double>(tile.Current.Size(box));
        tile.Current.Export(box, current);
        tile.Previous.Export(box, previous);
        List<int> weakened = [];
        List<double> strengths = [];
        foreach (int index in tile.Bonds.StoredNodes(box).Where(tile.Bonds.HasWeakened))
        {
            weakened.Add(box.Index(tile.Layout.Node(index)));
            for (int bond = 0; bond < tile.Bonds.Bonds; bond++)
                strengths.Add(tile.Bonds.Get(index, bond));
        }

        return new TilePatch(box, current, previous, [.. weakened], [.. strengths]);
    }

    /// <summary>Whether a tile holds any node of a box, as its own or as a ghost.</summary>
    public static bool Concerns(NodeBox box, Tile tile) =>
        tile
            .Problem.Grid.Images(2 * tile.Layout.Reach)
            .Any(image => !box.Shift(image).Intersect(tile.Layout.Haloed).IsEmpty);

    public void CopyInto(Tile tile)
    {
        var layout = tile.Layout;
        var bonds = tile.Bonds.Bonds;
        foreach (var shift in tile.Problem.Grid.Images(2 * layout.Reach))
        {
            NodeBox image = Box.Shift(shift),
                shared = image.Intersect(layout.Haloed);
            for (int k = 0; k < tile.Current.Dimensions * shared.Lines; k++)
            {
                var (axis, line) = Math.DivRem(k, shared.Lines);
                int start = axis * (int)Box.Count + image.Index(shared.Line(line));
                Current.AsSpan(start, shared.Width).CopyTo(tile.Current.Line(axis, shared, line));
                Previous.AsSpan(start, shared.Width).CopyTo(tile.Previous.Line(axis, shared, line));
            }

            for (int k = 0; k < Weakened.Length; k++)
            {
                var node = image.At(Weakened[k]);
                for (int bond = 0; bond < bonds && layout.Bonded.Contains(node); bond++)
                    tile.Bonds.Set(layout.Index(node), bond, Strengths[k * bonds + bond]);
            }
        }
    }
}
