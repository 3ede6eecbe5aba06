namespace Peridot.Numerics.Geometry;

/// <summary>An outline, a hole, or a region on which something acts.</summary>
internal abstract record Shape
{
    /// <summary>Points this close to a border, relative to the shape's size, count as inside in any system of units.</summary>
    protected const double Tie = 1e-9;

    public abstract (Vector3D Low, Vector3D High) Bounds { get; }

    /// <summary>Whether it is an area of the plane, which in a solid goes through all z. Its bounds then have no z.</summary>
    public virtual bool IsThrough => false;

    public abstract bool Contains(Vector3D point);

    /// <summary>
    /// The distance from a point to the border, from inside or outside. For a body it may be too short, but never too long.
    /// </summary>
    public abstract double BorderDistance(Vector3D point);

    /// <summary>Whether a bond passes through the border.</summary>
    public abstract bool BorderCuts(Segment bond);
}

internal sealed record Circle(Vector3D Centre, double Radius) : Shape
{
    public override (Vector3D Low, Vector3D High) Bounds => (Centre - new Vector3D(Radius, Radius), Centre + new Vector3D(Radius, Radius));

    public override bool IsThrough => true;

    public override bool Contains(Vector3D point) => (point.Flat() - Centre).Length() <= Radius * (1 + Tie);

    public override double BorderDistance(Vector3D point) => Math.Abs((point.Flat() - Centre).Length() - Radius);

    public override bool BorderCuts(Segment bond) =>
        bond.Flat().Distance(Centre) <= Radius * (1 + Tie) && !(Contains(bond.From) && Contains(bond.To));
}

internal sealed record Polygon : Shape
{
    private readonly Segment[] sides;
    private readonly double tie;

    public Polygon(IReadOnlyList<Vector3D> corners)
    {
        Corners = corners;
        Bounds = (new(corners.Min(c => c.X), corners.Min(c => c.Y)), new(corners.Max(c => c.X), corners.Max(c => c.Y)));
        tie = Tie * (Bounds.High - Bounds.Low).Length();
        sides =
        [
            .. corners.Select((corner, k) => new Segment(corner, corners[(k + 1) % corners.Count])).Where(side => side.From != side.To),
        ];
    }

    public IReadOnlyList<Vector3D> Corners { get; }

    public override (Vector3D Low, Vector3D High) Bounds { get; }

    public override bool IsThrough => true;

    public static Polygon Rectangle(Vector3D corner, Vector3D opposite) =>
        new([corner, new(opposite.X, corner.Y), opposite, new(corner.X, opposite.Y)]);

    public override bool Contains(Vector3D point)
    {
        var (low, high) = Bounds;
        if (point.X < low.X - tie || point.X > high.X + tie || point.Y < low.Y - tie || point.Y > high.Y + tie)
            return false;
        bool inside = false;
        foreach (var (from, to) in sides)
        {
            bool straddles = (from.Y > point.Y) != (to.Y > point.Y);
            if (straddles && point.X < from.X + (point.Y - from.Y) / (to.Y - from.Y) * (to.X - from.X))
                inside = !inside;
        }

        return inside || BorderDistance(point) <= tie;
    }

    public override double BorderDistance(Vector3D point)
    {
        double least = double.PositiveInfinity;
        foreach (var side in sides)
            least = Math.Min(least, side.Distance(point.Flat()));
        return least;
    }

    public override bool BorderCuts(Segment bond)
    {
        // A bond that only ends on the border, or runs along it, stays on its own side.
        Vector3D along = bond.To - bond.From;
        var inner = new Segment(bond.From + 1e-3 * along, bond.To - 1e-3 * along);
        foreach (var side in sides)
        {
            if (side.Cuts(inner))
                return true;
        }

        return false;
    }
}
