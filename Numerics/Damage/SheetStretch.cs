using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Damage;

/// <summary>How far a sheet is stretched as a whole, wherever it may have cracked.</summary>
internal static class SheetStretch
{
    /// <summary>The pairs of adjacent nodes that no crack parts.</summary>
    public static List<(int First, int Second)> Bonds(Specimen specimen)
    {
        var grid = specimen.Grid;
        return
        [
            .. from node in grid.Box.Nodes()
            from step in grid.Steps()
            where
                grid.Box.Contains(node + step)
                && specimen.Holds(node)
                && specimen.Holds(node + step)
                && !specimen.CrackSeparates(node, step)
            select (grid.Index(node), grid.Index(node + step)),
        ];
    }

    /// <summary>The stretch of the second most stretched of such bonds, since one alone may lie at the very tip of a crack.</summary>
    public static double Opening(Grid grid, IEnumerable<(int First, int Second)> bonds, Vector3D[] displacement) =>
        (
            from bond in bonds
            let before = grid.Position(bond.Second) - grid.Position(bond.First)
            select (before + displacement[bond.Second] - displacement[bond.First]).Length() / before.Length() - 1
        )
            .OrderDescending()
            .ElementAtOrDefault(1);

    /// <summary>For each node, the greatest stretch towards the next node along any axis; in rising order.</summary>
    public static double[] OfNodes(Grid grid, bool[] occupied, Vector3D[] displacement)
    {
        double Towards(Node node, Offset step) =>
            grid.Index(node + step) is >= 0 and var other && occupied[other]
                ? (step.On(grid.Spacing) + displacement[other] - displacement[grid.Index(node)]).Length() / step.On(grid.Spacing).Length()
                    - 1
                : 0;
        Offset[] steps = [.. grid.Steps()];
        return
        [
            .. grid.Box.Nodes()
                .Where(node => occupied[grid.Index(node)])
                .Select(node => steps.Max(step => Towards(node, step)))
                .Order(),
        ];
    }

    /// <summary>It rises with the load, and falls when the sheet breaks.</summary>
    public static double Median(Grid grid, bool[] occupied, Vector3D[] displacement)
    {
        double[] stretches = OfNodes(grid, occupied, displacement);
        return stretches[stretches.Length / 2];
    }
}
