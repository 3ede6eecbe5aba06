using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.CoarseGraining;

/// <summary>Puts together the cuts of a solid that do not go through all z.</summary>
internal static class InnerFlaws
{
    /// <summary>Fewer cuts than this are a missing atom, or the ragged tip of a crack that does go through.</summary>
    private const int LeastCuts = 4;

    /// <summary>Each flaw with its cracks: a disc if its atoms show one, and otherwise the sides of the cells that it cuts.</summary>
    /// <param name="clearance">From a point to the nearest atom.</param>
    public static IEnumerable<(Flaw Flaw, FlatCrack[] Cracks)> Of(
        IEnumerable<(Node Node, int Axis)> cuts,
        IReadOnlyList<Segment> through,
        Grid grid,
        Func<SlitTips> tips,
        Func<Vector3D, double> clearance
    )
    {
        Vector3D Middle((Node Node, int Axis) cut) => grid.Position(cut.Node) + 0.5 * Offset.Along(cut.Axis).On(grid.Spacing);
        var loose = cuts.Where(cut => through.All(crack => crack.Distance(Middle(cut).Flat()) > 1.1 * grid.MeanSpacing)).ToHashSet();
        foreach (var first in loose.OrderBy(cut => (grid.Index(cut.Node), cut.Axis)).ToArray().Where(loose.Remove))
        {
            List<(Node Node, int Axis)> joined = [first];
            for (int next = 0; next < joined.Count; next++)
                joined.AddRange([
                    .. from step in grid.Reach(1).Within()
                    from axis in (int[])[0, 1, 2]
                    let cut = (joined[next].Node + step, axis)
                    where loose.Remove(cut)
                    select cut,
                ]);
            if (joined.Count < LeastCuts)
                continue;
            Vector3D[] middles = [.. joined.Select(Middle)];
            if (tips().Disc(middles) is { } disc)
            {
                yield return (Flaw.Of(disc), [disc.Snapped(grid)]);
                continue;
            }

            Vector3D to = middles.MaxBy(middle => (middle - middles[0]).Length()),
                from = middles.MaxBy(middle => (middle - to).Length()),
                centre = middles.Aggregate((sum, middle) => sum + middle) / middles.Length;
            var spread = middles.Aggregate(default(Symmetric), (sum, middle) => sum + Symmetric.Outer(middle - centre));
            yield return (
                new Flaw(new Segment(from, to), clearance(centre) > Math.Max(0.2 * (to - from).Length(), 0.6 * grid.MeanSpacing))
                {
                    Normal = spread.Principal()[0].Direction,
                },
                [.. joined.Select(cut => Side(grid, Middle(cut), cut.Axis))]
            );
        }
    }

    private static FlatCrack Side(Grid grid, Vector3D middle, int axis)
    {
        Vector3D first = 0.5 * Offset.Along((axis + 1) % 3).On(grid.Spacing),
            second = 0.5 * Offset.Along((axis + 2) % 3).On(grid.Spacing);
        return FlatCrack.Through([middle - first - second, middle + first - second, middle + first + second, middle - first + second]);
    }
}
