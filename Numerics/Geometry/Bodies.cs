namespace Peridot.Numerics.Geometry;

/// <summary>A body without dents.</summary>
internal abstract record Convex : Shape
{
    public override bool Contains(Vector3D point) => Outside(point) <= Tie * (Bounds.High - Bounds.Low).Length();

    public override double BorderDistance(Vector3D point) => Math.Abs(Outside(point));

    /// <summary>A bond with both ends outside is searched for its deepest point, which in a convex body is the only dip.</summary>
    public override bool BorderCuts(Segment bond)
    {
        if (Contains(bond.From) || Contains(bond.To))
            return Contains(bond.From) != Contains(bond.To);
        var (from, to) = bond;
        for (int cut = 0; cut < 20 && Outside(from) + Outside(to) <= (to - from).Length(); cut++)
        {
            Vector3D first = from + (to - from) / 3,
                second = to - (to - from) / 3;
            if (Contains(first) || Contains(second))
                return true;
            (from, to) = Outside(first) < Outside(second) ? (from, second) : (first, to);
        }

        return false;
    }

    /// <summary>A convex function that is negative inside, and changes no faster than the distance.</summary>
    protected abstract double Outside(Vector3D point);
}

internal sealed record Cuboid(Vector3D Low, Vector3D High) : Convex
{
    public override (Vector3D Low, Vector3D High) Bounds => (Low, High);

    protected override double Outside(Vector3D point) =>
        Vector3D.Max(Low - point, point - High) is var beyond ? Math.Max(beyond.X, Math.Max(beyond.Y, beyond.Z)) : 0;
}

internal sealed record Sphere(Vector3D Centre, double Radius) : Convex
{
    public override (Vector3D Low, Vector3D High) Bounds =>
        (Centre - Radius * new Vector3D(1, 1, 1), Centre + Radius * new Vector3D(1, 1, 1));

    protected override double Outside(Vector3D point) => (point - Centre).Length() - Radius;
}

/// <param name="From">The centre of one end.</param>
internal sealed record Cylinder(Vector3D From, Vector3D To, double Radius) : Convex
{
    private readonly Vector3D axis = (To - From).Normalised();

    public override (Vector3D Low, Vector3D High) Bounds { get; } = Around(From, To, Radius);

    protected override double Outside(Vector3D point) =>
        Math.Max((point - From).Cross(axis).Length() - Radius, Math.Max((From - point).Dot(axis), (point - To).Dot(axis)));

    private static (Vector3D, Vector3D) Around(Vector3D from, Vector3D to, double radius)
    {
        var rim = Vector3D.Of(axis => radius * (to - from).Normalised().Cross(Vector3D.Along(axis)).Length());
        return (Vector3D.Min(from, to) - rim, Vector3D.Max(from, to) + rim);
    }
}

/// <summary>An area of the plane, between two values of z.</summary>
internal sealed record Prism(Shape Area, double Back, double Front) : Shape
{
    public override (Vector3D Low, Vector3D High) Bounds => (Area.Bounds.Low with { Z = Back }, Area.Bounds.High with { Z = Front });

    public override bool Contains(Vector3D point) => Beyond(point) <= Tie * (Front - Back) && Area.Contains(point);

    public override double BorderDistance(Vector3D point) =>
        Math.Abs(Math.Max(Beyond(point), (Area.Contains(point) ? -1 : 1) * Area.BorderDistance(point)));

    public override bool BorderCuts(Segment bond)
    {
        if (Math.Min(bond.From.Z, bond.To.Z) > Front || Math.Max(bond.From.Z, bond.To.Z) < Back)
            return false;
        Vector3D Clipped(Vector3D end) =>
            Beyond(end) > 0 ? end + (Math.Clamp(end.Z, Back, Front) - end.Z) / (bond.To.Z - bond.From.Z) * (bond.To - bond.From) : end;
        var within = new Segment(Clipped(bond.From), Clipped(bond.To));
        return Area.BorderCuts(within) || (Area.Contains(within.From) && !(Contains(bond.From) && Contains(bond.To)));
    }

    private double Beyond(Vector3D point) => Math.Max(Back - point.Z, point.Z - Front);
}

/// <summary>Several shapes as one. Where they touch or overlap, it has no border.</summary>
internal sealed record Union(IReadOnlyList<Shape> Parts) : Shape
{
    /// <summary>A gap between two parts is seen if it takes up more of a bond than one in so many.</summary>
    private const int Samples = 8;

    public override (Vector3D Low, Vector3D High) Bounds { get; } =
        (Parts.Select(part => part.Bounds.Low).Aggregate(Vector3D.Min), Parts.Select(part => part.Bounds.High).Aggregate(Vector3D.Max));

    /// <remarks>Beside a body, an area still goes through all z.</remarks>
    public override bool IsThrough => Parts.Any(part => part.IsThrough);

    public override bool Contains(Vector3D point)
    {
        for (int k = 0; k < Parts.Count; k++)
        {
            if (Parts[k].Contains(point))
                return true;
        }

        return false;
    }

    public override double BorderDistance(Vector3D point) => Parts.Min(part => part.BorderDistance(point));

    public override bool BorderCuts(Segment bond)
    {
        for (int k = 0; k < Parts.Count; k++)
        {
            if (Parts[k].Contains(bond.From) && !Parts[k].BorderCuts(bond))
                return false;
        }

        return Enumerable.Range(1, Samples - 1).Any(k => !Contains(bond.From + (double)k / Samples * (bond.To - bond.From)));
    }
}
