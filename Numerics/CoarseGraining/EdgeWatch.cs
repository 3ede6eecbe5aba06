using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.CoarseGraining;

/// <summary>The atoms along an edge that were held or moved along some axis.</summary>
/// <param name="Depth">From the edge to the middle of the innermost layer of them.</param>
/// <param name="Inner">That layer's mean position, and its mean displacement in each frame.</param>
/// <param name="Outer">The outermost layer's displacement.</param>
/// <param name="Unevenness">How far the innermost layer's atoms stray from its mean along the axis, as a root mean square.</param>
internal sealed record HeldBand(double Depth, (Vector3D Position, Vector3D[] Moves) Inner, Vector3D[] Outer, double Unevenness);

/// <summary>
/// Finds the free edges of a sheet whose atoms were held or moved. Such atoms keep one velocity, or move as one along the whole edge,
/// while those a little further in do not: the layers of atoms along an edge show a jump in how far they stray from either.
/// </summary>
internal sealed class EdgeWatch
{
    private const int Deepest = 16;
    private const double Steep = 20;

    private readonly List<(Edge Edge, int[][] Layers, Vector3D[,] Strays, List<Vector3D[]> Means)> bands = [];
    private readonly Sheet sheet;
    private Vector3D[]? last,
        beforeLast;
    private double moveSquare;

    public EdgeWatch(Sheet sheet, double bondLength)
    {
        this.sheet = sheet;
        var (corner, size) = sheet.Extent(0);
        void Add(Edge edge, double width, Func<Vector3D, double> depth)
        {
            var layers = Enumerable.Range(0, sheet.Count)
                .Where(atom => depth(sheet.Positions[atom]) < Math.Min(Deepest * bondLength, 0.45 * width))
                .GroupBy(atom => (int)(depth(sheet.Positions[atom]) / (0.7 * bondLength)))
                .OrderBy(layer => layer.Key)
                .Select(layer => layer.ToArray())
                .Where(layer => layer.Length >= 3)
                .ToArray();
            bands.Add((edge, layers, new Vector3D[2, layers.Length], []));
        }

        for (int axis = 0; axis < Dimensions; axis++)
        {
            if (sheet.Period[axis] > 0)
                continue;
            Add(EdgeSet.Ends(axis)[0], size[axis], at => at[axis] - corner[axis]);
            Add(EdgeSet.Ends(axis)[1], size[axis], at => corner[axis] + size[axis] - at[axis]);
        }
    }

    private int Dimensions => sheet.IsSolid ? 3 : 2;

    /// <param name="move">The size of a typical displacement in this frame.</param>
    public void Next(Vector3D[] displacements, double move)
    {
        moveSquare += move * move;
        foreach (var (_, layers, strays, means) in bands)
        {
            means.Add(new Vector3D[layers.Length]);
            foreach (var (depth, atoms) in layers.Index())
            {
                Vector3D[] moves = [.. atoms.Select(atom => displacements[atom])];
                var mean = means[^1][depth] = Mean(moves);
                strays[0, depth] += Mean(moves.Select(own => Squared(own - mean)));
                if (last is { } one && beforeLast is { } two)
                    strays[1, depth] += Mean(atoms.Select(atom => Squared(displacements[atom] - 2 * one[atom] + two[atom])));
            }
        }

        (beforeLast, last) = (last, displacements);
    }

    public Edge[] Prescribed() =>
        [.. bands.Select(band => band.Edge).Where(edge => Enumerable.Range(0, Dimensions).Any(axis => Held(edge, axis) is not null))];

    /// <summary>Null unless the edge is free, and its motion along an axis was prescribed.</summary>
    /// <param name="assumed">Whether the outermost layer is taken, if no atoms are found to be.</param>
    public HeldBand? Held(Edge edge, int axis, bool assumed = false)
    {
        if (bands.Find(band => band.Edge == edge) is not (_, [_, ..] layers, var strays, var means))
            return null;
        int deepest = Enumerable.Range(0, 2).Max(kind => Jump(strays, kind, stray => stray[axis]));
        if (deepest < 0 && !assumed)
            return null;
        deepest = Math.Max(0, deepest);
        Vector3D Middle(int layer) => Mean(layers[layer].Select(atom => sheet.Positions[atom]));
        Vector3D[] Moves(int layer) => [.. means.Select(frame => frame[layer])];
        var depth = Middle(deepest) - Middle(0);
        return new HeldBand(
            Math.Abs(depth[edge.Axis()]),
            (Middle(deepest), Moves(deepest)),
            Moves(0),
            Math.Sqrt(strays[0, deepest][axis] / means.Count)
        );
    }

    private static Vector3D Squared(Vector3D vector) => vector.Times(vector);

    private static Vector3D Mean(IEnumerable<Vector3D> vectors)
    {
        Vector3D[] present = [.. vectors.Where(vector => !double.IsNaN(vector.X))];
        return present.Aggregate(default(Vector3D), (sum, vector) => sum + vector) / Math.Max(1, present.Length);
    }

    /// <summary>
    /// The last layer before the jump, or −1. The foot of a wave that has not reached an edge rises steeply too, but is slight.
    /// </summary>
    private int Jump(Vector3D[,] strays, int kind, Func<Vector3D, double> part)
    {
        double outer = 0;
        for (int depth = 0; depth + 2 < strays.GetLength(1); depth++)
        {
            outer = Math.Max(outer, part(strays[kind, depth]));
            if (part(strays[kind, depth + 2]) > Math.Max(Steep * Steep * outer, 1e-5 * moveSquare))
                return part(strays[kind, depth + 1]) > Steep * outer ? depth : depth + 1;
        }

        return -1;
    }
}
