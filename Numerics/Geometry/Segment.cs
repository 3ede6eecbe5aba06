namespace Peridot.Numerics.Geometry;

/// <summary>A straight piece of line: a crack, a bond or the side of a polygon.</summary>
internal readonly record struct Segment(Vector2D From, Vector2D To)
{
    // Ties are the rule on a grid (a crack along a row, a tip on a diagonal), and must not be left to rounding.
    private const double Tie = 1e-7;

    public Segment Shift(Vector2D by) => new(From + by, To + by);

    /// <summary>At a right angle to it, and as long.</summary>
    public Vector2D Normal() => new(From.Y - To.Y, To.X - From.X);

    /// <summary>The middles of equal parts that are about as long as a step.</summary>
    public Vector2D[] Points(double step)
    {
        var (start, along) = (From, To - From);
        int parts = (int)Math.Clamp(Math.Round(along.Length() / step), 1, 1e5);
        return [.. Enumerable.Range(0, parts).Select(part => start + (part + 0.5) / parts * along)];
    }

    public double Distance(Vector2D point)
    {
        Vector2D along = To - From,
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
        Vector2D along = To - From;
        double length = along.Length(),
            tie = Tie * (bond.To - bond.From).Length();
        double first = along.Cross(bond.From - From) / length,
            second = along.Cross(bond.To - From) / length;
        bool firstIsLeft = first > -tie,
            secondIsLeft = second > -tie;
        if (firstIsLeft == secondIsLeft)
            return false;
        Vector2D crossing = bond.From + first / (first - second) * (bond.To - bond.From);
        double place = (crossing - From).Dot(along) / length;
        return place > -tie && place < length + tie;
    }
}
