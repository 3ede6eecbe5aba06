namespace Peridot.Numerics.Geometry;

/// <summary>A crack in a solid that is a piece of a plane: a disc or a polygon.</summary>
internal sealed record FlatCrack
{
    private readonly Rotation frame;
    private readonly Shape area;

    private FlatCrack(Vector3D centre, Vector3D normal, Func<Rotation, Shape> outline)
    {
        Centre = centre;
        Normal = normal.Normalised();
        var across = Vector3D.Along(Enumerable.Range(0, 3).MinBy(axis => Math.Abs(normal[axis]))).Cross(Normal);
        frame = Rotation.Of(across, Normal.Cross(across));
        area = outline(frame);
    }

    public Vector3D Centre { get; }

    /// <summary>Of unit length.</summary>
    public Vector3D Normal { get; }

    /// <summary>Of a disc; for a polygon, from its centre to its furthest corner.</summary>
    public double Radius { get; private init; }

    /// <summary>None for a disc.</summary>
    public IReadOnlyList<Vector3D> Corners { get; private init; } = [];

    public static FlatCrack Disc(Vector3D centre, Vector3D normal, double radius) =>
        new(centre, normal, _ => new Circle(default, radius)) { Radius = radius };

    /// <summary>Corners that do not lie in one plane are projected on the one that suits them best.</summary>
    public static FlatCrack Through(IReadOnlyList<Vector3D> corners)
    {
        var centre = corners.Aggregate((sum, corner) => sum + corner) / corners.Count;
        var normal = corners
            .Select((corner, k) => (corner - centre).Cross(corners[(k + 1) % corners.Count] - centre))
            .Aggregate((a, b) => a + b);
        return new(centre, normal, frame => new Polygon([.. corners.Select(corner => frame.Outward(corner - centre).Flat())]))
        {
            Corners = corners,
            Radius = corners.Max(corner => (corner - centre).Length()),
        };
    }

    public FlatCrack Shift(Vector3D by) =>
        Corners.Count == 0 ? Disc(Centre + by, Normal, Radius) : Through([.. Corners.Select(corner => corner + by)]);

    public double Distance(Vector3D point)
    {
        var local = frame.Outward(point - Centre);
        return double.Hypot(local.Z, area.Contains(local) ? 0 : area.BorderDistance(local));
    }

    /// <summary>Whether a bond passes through it. A node in its plane counts as lying on the normal's side.</summary>
    public bool Cuts(Segment bond)
    {
        double first = (bond.From - Centre).Dot(Normal),
            second = (bond.To - Centre).Dot(Normal),
            tie = Segment.Tie * (bond.To - bond.From).Length();
        return first > -tie != second > -tie
            && area.Contains(frame.Outward(bond.From + first / (first - second) * (bond.To - bond.From) - Centre));
    }

    /// <summary>The axis along which its normal lies, if it keeps within one layer of a grid's cells.</summary>
    public int? Facing(Grid grid)
    {
        int axis = Enumerable.Range(0, 3).MaxBy(k => Math.Abs(Normal[k]));
        return Radius * Normal.Cross(Vector3D.Along(axis)).Length() <= 0.25 * grid.Spacing[axis] ? axis : null;
    }

    /// <summary>The same laid on the nearest border between cells, if it keeps within one layer of them.</summary>
    public FlatCrack Snapped(Grid grid)
    {
        if (Facing(grid) is not { } axis)
            return this;
        double level = grid.Corner[axis] + grid.Spacing[axis] * Math.Floor((Centre - grid.Corner)[axis] / grid.Spacing[axis] + 0.5 + 1e-6);
        Vector3D Laid(Vector3D point) => Vector3D.Of(k => k == axis ? level : point[k]);
        return Corners.Count == 0 ? Disc(Laid(Centre), Vector3D.Along(axis), Radius) : Through([.. Corners.Select(Laid)]);
    }
}
