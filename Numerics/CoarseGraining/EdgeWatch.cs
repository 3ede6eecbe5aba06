using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.CoarseGraining;

/// <summary>The atoms along an edge that were held or moved along some axis.</summary>
/// <param name="Depth">From the edge to the middle of the innermost layer of them.</param>
/// <param name="Inner">That layer's mean position, and its mean displacement in each frame.</param>
/// <param name="Outer">The outermost layer's displacement.</param>
/// <param name="Unevenness">How far the innermost layer's atoms stray from its mean along the axis, as a root mean square.</param>
internal sealed record HeldBand(double Depth, (Vector2D Position, Vector2D[] Moves) Inner, Vector2D[] Outer, double Unevenness);

/// <summary>
/// Finds the free edges of a sheet whose atoms were held or moved. Such atoms keep one velocity, or move as one along the whole edge,
/// while those a little further in do not: the layers of atoms along an edge show a jump in how far they stray from either.
/// </summary>
internal sealed class EdgeWatch
{
    private const int Deepest = 16;
    private const double Steep = 20;

    private readonly List<(Edge Edge, int[][] Layers, Vector2D[,] Strays, List<Vector2D[]> Means)> bands = [];
    private readonly Sheet sheet;
    private Vector2D[]? last,
        beforeLast;
    private double moveSquare;

    public EdgeWatch(Sheet sheet, double bondLength)
    {
        this.sheet = sheet;
        var (corner, size) = sheet.Extent(0);
        void Add(Edge edge, double width, Func<Vector2D, double> depth)
        {
            var layers = Enumerable.Range(0, sheet.Count)
                .Where(atom => depth(sheet.Positions[atom]) < Math.Min(Deepest * bondLength, 0.45 * width))
                .GroupBy(atom => (int)(depth(sheet.Positions[atom]) / (0.7 * bondLength)))
                .OrderBy(layer => layer.Key)
                .Select(layer => layer.ToArray())
                .Where(layer => layer.Length >= 3)
                .ToArray();
            bands.Add((edge, layers, new Vector2D[2, layers.Length], []));
        }

        if (sheet.Period.X == 0)
        {
            Add(Edge.Left, size.X, at => at.X - corner.X);
            Add(Edge.Right, size.X, at => corner.X + size.X - at.X);
        }

        if (sheet.Period.Y == 0)
        {
            Add(Edge.Bottom, size.Y, at => at.Y - corner.Y);
            Add(Edge.Top, size.Y, at => corner.Y + size.Y - at.Y);
        }
    }

    /// <param name="move">The size of a typical displacement in this frame.</param>
    public void Next(Vector2D[] displacements, double move)
    {
        moveSquare += move * move;
        foreach (var (_, layers, strays, means) in bands)
        {
            means.Add(new Vector2D[layers.Length]);
            foreach (var (depth, atoms) in layers.Index())
            {
                Vector2D[] moves = [.. atoms.Select(atom => displacements[atom])];
                var mean = means[^1][depth] = Mean(moves);
                strays[0, depth] += Mean(moves.Select(own => Squared(own - mean)));
                if (last is { } one && beforeLast is { } two)
                    strays[1, depth] += Mean(atoms.Select(atom => Squared(displacements[atom] - 2 * one[atom] + two[atom])));
            }
        }

        (beforeLast, last) = (last, displacements);
    }

    public Edge[] Prescribed() => [.. bands.Select(band => band.Edge).Where(edge => (Held(edge, 0) ?? Held(edge, 1)) is not null)];

    /// <summary>Null unless the edge is free, and its motion along an axis was prescribed.</summary>
    /// <param name="assumed">Whether the outermost layer is taken, if no atoms are found to be.</param>
    public HeldBand? Held(Edge edge, int axis, bool assumed = false)
    {
        if (bands.Find(band => band.Edge == edge) is not (_, [_, ..] layers, var strays, var means))
            return null;
        int deepest = Enumerable.Range(0, 2).Max(kind => Jump(strays, kind, stray => axis == 0 ? stray.X : stray.Y));
        if (deepest < 0 && !assumed)
            return null;
        deepest = Math.Max(0, deepest);
        Vector2D Middle(int layer) => Mean(layers[layer].Select(atom => sheet.Positions[atom]));
        Vector2D[] Moves(int layer) => [.. means.Select(frame => frame[layer])];
        var depth = Middle(deepest) - Middle(0);
        return new HeldBand(
            Math.Abs(edge is Edge.Left or Edge.Right ? depth.X : depth.Y),
            (Middle(deepest), Moves(deepest)),
            Moves(0),
            Math.Sqrt((axis == 0 ? strays[0, deepest].X : strays[0, deepest].Y) / means.Count)
        );
    }

    private static Vector2D Squared(Vector2D vector) => new(vector.X * vector.X, vector.Y * vector.Y);

    private static Vector2D Mean(IEnumerable<Vector2D> vectors)
    {
        Vector2D[] present = [.. vectors.Where(vector => !double.IsNaN(vector.X))];
        return present.Aggregate(default(Vector2D), (sum, vector) => sum + vector) / Math.Max(1, present.Length);
    }

    /// <summary>
    /// The last layer before the jump, or −1. The foot of a wave that has not reached an edge rises steeply too, but is slight.
    /// </summary>
    private int Jump(Vector2D[,] strays, int kind, Func<Vector2D, double> part)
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
