namespace Peridot.Numerics.Geometry;

/// <summary>A straight piece of line: a bond, the side of a polygon, or a crack, which in a solid cuts through all z.</summary>
internal readonly record struct Segment(Vector3D From, Vector3D To)
{
    // Ties are the rule on a grid (a crack along a row, a tip on a diagonal), and must not be left to rounding.
    public const double Tie = 1e-7;

    public Segment Shift(Vector3D by) => new(From + by, To + by);

    public Segment Flat() => new(From.Flat(), To.Flat());

    /// <summary>At a right angle to it, and as long.</summary>
    public Vector3D Normal() => new(From.Y - To.Y, To.X - From.X);

    /// <summary>The middles of equal parts that are about as long as a step.</summary>
    public Vector3D[] Points(double step)
    {
        var (start, along) = (From, To - From);
        int parts = (int)Math.Clamp(Math.Round(along.Length() / step), 1, 1e5);
        return [.. Enumerable.Range(0, parts).Select(part => start + (part + 0.5) / parts * along)];
    }

    public double Distance(Vector3D point)
    {
        Vector3D along = To - From,
            offset = point - From;
        double square = along.Dot(along),
            fraction = square > 0 ? Math.Clamp(offset.Dot(along) / square, 0, 1) : 0;
        return (offset - fraction * along).Length();
    }

    /// <summary>
    /// Whether a bond passes from one side of this segment to the other. A node on the line counts as lying to its
    /// left, and a bond through an end of the segment is cut.
    /// </summary>
    public bool Cuts(Segment bond)
    {
        Vector3D along = To - From;
        double length = along.Length(),
            tie = Tie * (bond.To - bond.From).Length();
        double first = along.CrossZ(bond.From - From) / length,
            second = along.CrossZ(bond.To - From) / length;
        bool firstIsLeft = first > -tie,
            secondIsLeft = second > -tie;
        if (firstIsLeft == secondIsLeft)
            return false;
        Vector3D crossing = bond.From + first / (first - second) * (bond.To - bond.From);
        double place = (crossing - From).Dot(along) / length;
        return place > -tie && place < length + tie;
    }
}
