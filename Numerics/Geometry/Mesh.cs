using System.Collections.Concurrent;

namespace Peridot.Numerics.Geometry;

internal readonly record struct Triangle(Vector3D A, Vector3D B, Vector3D C)
{
    /// <summary>How far along a line it is met, in lengths of the line's direction; NaN if it is missed.</summary>
    public double Meets(Vector3D start, Vector3D direction)
    {
        Vector3D a = A - start,
            b = B - start,
            c = C - start;
        double first = direction.Dot(b.Cross(c)),
            second = direction.Dot(c.Cross(a)),
            third = direction.Dot(a.Cross(b));
        return (first > 0 && second > 0 && third > 0) || (first < 0 && second < 0 && third < 0)
            ? (first * a + second * b + third * c).Dot(direction) / (first + second + third) / direction.Dot(direction)
            : double.NaN;
    }
}

/// <summary>
/// The inside of a closed surface of triangles, whichever way they face. A tree of boxes finds those near a point or a line.
/// </summary>
internal sealed record Mesh : Shape
{
    private const int Leaf = 4;

    private readonly Triangle[] triangles;
    private readonly Branch root;

    /// <summary>Grids and meshes share round numbers, so every line is moved by this much to pass no edge of a triangle.</summary>
    private readonly Vector3D nudge;

    /// <summary>Where the surface crosses each line along x that has been asked for. A row of nodes shares one.</summary>
    private readonly ConcurrentDictionary<(double Y, double Z), double[]> crossings = new();

    /// <param name="name">Tells it from every other mesh.</param>
    public Mesh(IEnumerable<Triangle> surface, string name)
    {
        Name = name;
        triangles = [.. surface];
        root = Grow(0, triangles.Length);
        nudge = 1e-8 * (root.High - root.Low).Length() * new Vector3D(0.7548776662, 0.5698402910, 0.4301597090);
    }

    public string Name { get; }

    public override (Vector3D Low, Vector3D High) Bounds => (root.Low, root.High);

    public override bool Contains(Vector3D point)
    {
        double[] places = crossings.GetOrAdd((point.Y, point.Z), static (line, mesh) => mesh.Crossings(line.Y, line.Z), this);
        int before = Array.BinarySearch(places, point.X + nudge.X);
        return (before < 0 ? ~before : before) % 2 == 1;
    }

    public override double BorderDistance(Vector3D point) => Nearest(root, point, double.PositiveInfinity);

    public override bool BorderCuts(Segment bond)
    {
        bond = bond.Shift(nudge);
        return Meets(root, bond, Vector3D.Min(bond.From, bond.To), Vector3D.Max(bond.From, bond.To), null);
    }

    private static double Gap(Vector3D low, Vector3D high, Vector3D point) =>
        Vector3D.Max(Vector3D.Max(low - point, point - high), default).Length();

    private static (Vector3D Low, Vector3D High) Extent(Triangle one) =>
        (Vector3D.Min(one.A, Vector3D.Min(one.B, one.C)), Vector3D.Max(one.A, Vector3D.Max(one.B, one.C)));

    private Branch Grow(int first, int count)
    {
        var (low, high) = Extent(triangles[first]);
        foreach (var one in triangles.AsSpan(first, count))
            (low, high) = (Vector3D.Min(low, Extent(one).Low), Vector3D.Max(high, Extent(one).High));
        if (count <= Leaf)
            return new Branch(low, high, first, count, null, null);
        int axis = Enumerable.Range(0, 3).MaxBy(k => (high - low)[k]);
        double[] places = [.. triangles.Skip(first).Take(count).Select(one => (one.A + one.B + one.C)[axis])];
        places.AsSpan().Sort(triangles.AsSpan(first, count));
        return new Branch(low, high, first, count, Grow(first, count / 2), Grow(first + count / 2, count - count / 2));
    }

    private double[] Crossings(double y, double z)
    {
        double width = root.High.X - root.Low.X;
        var line = new Segment(new(root.Low.X - width, y, z), new(root.High.X + width, y, z)).Shift(nudge);
        List<double> parts = [];
        Meets(root, line, line.From, line.To, parts);
        return [.. parts.Select(part => double.Lerp(line.From.X, line.To.X, part)).Order()];
    }

    /// <param name="all">Gathers every place along the line at which it does; with null, the search stops at the first.</param>
    private bool Meets(Branch branch, in Segment line, in Vector3D low, in Vector3D high, List<double>? all)
    {
        if (
            low.X > branch.High.X
            || low.Y > branch.High.Y
            || low.Z > branch.High.Z
            || high.X < branch.Low.X
            || high.Y < branch.Low.Y
            || high.Z < branch.Low.Z
        )
            return false;
        if (branch is { Lower: { } lower, Upper: { } upper })
            return Meets(lower, line, low, high, all) || Meets(upper, line, low, high, all);
        foreach (var one in triangles.AsSpan(branch.First, branch.Count))
        {
            if (one.Meets(line.From, line.To - line.From) is not (> 0 and < 1 and var part))
                continue;
            if (all is null)
                return true;
            all.Add(part);
        }

        return false;
    }

    /// <summary>A triangle is at least as far as its box, and as its plane.</summary>
    private double Nearest(Branch branch, Vector3D point, double least)
    {
        if (Gap(branch.Low, branch.High, point) >= least)
            return least;
        if (branch is { Lower: { } lower, Upper: { } upper })
        {
            if (Gap(upper.Low, upper.High, point) < Gap(lower.Low, lower.High, point))
                (lower, upper) = (upper, lower);
            return Nearest(upper, point, Nearest(lower, point, least));
        }

        foreach (var one in triangles.AsSpan(branch.First, branch.Count))
        {
            double height = Math.Abs((point - one.A).Dot((one.B - one.A).Cross(one.C - one.A).Normalised()));
            least = Math.Min(least, double.MaxNumber(height, Gap(Extent(one).Low, Extent(one).High, point)));
        }

        return least;
    }

    private sealed record Branch(Vector3D Low, Vector3D High, int First, int Count, Branch? Lower, Branch? Upper);
}
