using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Dynamics;

/// <summary>
/// All that changes in a box of nodes as a prediction runs. It does not depend on the tile it came from, so patches from
/// one tiling restore any other, ghosts included.
/// </summary>
/// <param name="Current">As <see cref="NodeField.Export"/> lays it out.</param>
/// <param name="Weakened">The nodes that have lost any strength since the start, by their place in the box.</param>
/// <param name="Strengths">
/// γ for every bond of each of those, in arrays of one length. Along a crack they would be ten times all the rest, so those of a tile are
/// read from it on demand, which must be before its next step.
/// </param>
/// <param name="Memos">The <see cref="Memo.Values"/> of contact and of the cell.</param>
internal sealed record TilePatch(
    NodeBox Box,
    double[] Current,
    double[] Previous,
    int[] Weakened,
    IEnumerable<double[]> Strengths,
    double[] Memos
)
{
    public static TilePatch Of(Tile tile, NodeBox box)
    {
        double[] current = GC.AllocateUninitializedArray<double>(tile.Current.Size(box)),
            previous = GC.AllocateUninitializedArray<double>(tile.Current.Size(box));
        tile.Current.Export(box, current);
        tile.Previous.Export(box, previous);
        var weakened = (
            from part in tile.Parts
            from index in Tile.Stored(part, box)
            where part.Bonds.HasWeakened(index)
            select (part, index)
        ).ToArray();
        int most = tile.Parts.Select(part => part.Bonds.Bonds).DefaultIfEmpty().Max();
        double[] Strengths((Part Part, int Index) node)
        {
            var strengths = new double[most];
            for (int bond = 0; bond < node.Part.Bonds.Bonds; bond++)
                strengths[bond] = node.Part.Bonds.Get(node.Index, bond);
            return strengths;
        }

        int[] places = [.. weakened.Select(node => box.Index(node.part.Layout.Node(node.index)))];
        var memos = tile.Cell.Memos().Concat(tile.Contact?.Memos() ?? []).Where(memo => memo.IsShared || box.Contains(memo.Node));
        return new TilePatch(box, current, previous, places, weakened.Select(Strengths), [.. memos.SelectMany(memo => memo.Values())]);
    }

    /// <summary>Whether a tile holds any node of a box, as its own or as a ghost.</summary>
    public static bool Concerns(NodeBox box, Tile tile) =>
        tile
            .Problem.Grid.Images(2 * tile.Layout.Reach)
            .Any(image => !box.Shift(image).Intersect(tile.Layout.Haloed).IsEmpty);

    public void CopyInto(Tile tile)
    {
        var layout = tile.Layout;
        foreach (var memo in Memo.Read(Memos))
        {
            tile.Cell.Recall(memo);
            tile.Contact?.Recall(memo);
        }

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

            foreach (var (place, strengths) in Weakened.Zip(Strengths))
            {
                var node = image.At(place);
                if (!layout.Haloed.Contains(node) || tile.PartOf(layout.Index(node)) is not { } part || !part.Layout.Haloed.Contains(node))
                    continue;
                for (int bond = 0; bond < part.Bonds.Bonds && part.Layout.Bonded.Contains(node); bond++)
                    part.Bonds.Set(part.Layout.Index(node), bond, strengths[bond]);
                part.Seams?.Mirror(part.Layout.Index(node), strengths);
            }
        }
    }
}
