namespace Peridot.Numerics.Geometry;

/// <summary>Which nodes of a grid hold material, and which of their bonds exist at the start.</summary>
internal sealed record Specimen(Grid Grid)
{
    /// <summary>The outer border; the whole grid when null.</summary>
    public Shape? Outline { get; init; }

    public IReadOnlyList<Shape> Holes { get; init; } = [];

    public IReadOnlyList<Segment> Cracks { get; init; } = [];

    /// <summary>Zones whose nodes keep all their bonds however far they stretch.</summary>
    public IReadOnlyList<Shape> Unbreakable { get; init; } = [];

    /// <summary>For a specimen taken from data, whether each node holds material; all do when null.</summary>
    public IReadOnlyList<bool>? Occupied { get; init; }

    public bool Holds(int column, int row)
    {
        (column, row) = Grid.Wrap(column, row);
        if (!Grid.Box.Contains(column, row) || Occupied?[row * Grid.Columns + column] == false)
            return false;
        var position = Grid.Position(column, row);
        return Outline?.Contains(position) != false && !Inside(Holes, position);
    }

    public bool IsUnbreakable(int column, int row)
    {
        (column, row) = Grid.Wrap(column, row);
        return Inside(Unbreakable, Grid.Position(column, row));
    }

    /// <summary>Whether a hole or a bay of the outline lies between a node and the one at an offset from it.</summary>
    public bool GapSeparates(int column, int row, int across, int up) =>
        (Outline is not null || Holes.Count > 0)
        && Images(column, row, across, up)
            .Any(bond =>
                (Outline?.BorderCuts(bond) == true && !Grid.PeriodicX && !Grid.PeriodicY) || Holes.Any(hole => hole.BorderCuts(bond))
            );

    /// <summary>Whether an initial crack lies between a node and the one at an offset from it.</summary>
    public bool CrackSeparates(int column, int row, int across, int up) =>
        Cracks.Count > 0 && Images(column, row, across, up).Any(bond => Cracks.Any(crack => crack.Cuts(bond)));

    /// <summary>0 if all cracks lie along the grid's rows and columns, rising to 1 where one is 15° or more off them.</summary>
    public double Obliquity() =>
        Cracks
            .Select(crack => Grid.Snapped(crack, blunt: false))
            .Select(crack => crack.To - crack.From)
            .Select(along => Math.Min(1, 4 * Math.Abs(along.X * along.Y) / along.Dot(along)))
            .DefaultIfEmpty()
            .Max();

    /// <summary>The same with every crack that touches nothing else <see cref="Grid.Snapped"/> to the grid.</summary>
    public Specimen Snapped(bool blunt)
    {
        double near = Grid.MeanSpacing;
        Shape[] borders = Outline is null ? [.. Holes] : [Outline, .. Holes];
        bool Ends(Segment crack, Segment on) => Math.Min(on.Distance(crack.From), on.Distance(crack.To)) < near;
        bool Touches(Segment crack) =>
            Cracks.Any(other => other != crack && (Ends(crack, other) || Ends(other, crack)))
            || borders.Any(shape => Math.Min(shape.BorderDistance(crack.From), shape.BorderDistance(crack.To)) < near);
        return this with { Cracks = [.. Cracks.Select(crack => Touches(crack) ? crack : Grid.Snapped(crack, blunt))] };
    }

    /// <summary>The part of this specimen that matters within a distance of a node, or null if no crack, border or zone does.</summary>
    public Specimen? Around(int column, int row, double distance)
    {
        if (Outline is null && Holes.Count + Cracks.Count + Unbreakable.Count == 0)
            return null;
        (column, row) = Grid.Wrap(column, row);
        Vector2D[] points = [.. Grid.Images(1).Select(image => Grid.Position(column + image.Columns, row + image.Rows))];
        bool Borders(Shape shape) => points.Any(point => shape.BorderDistance(point) <= distance);
        var near = this with
        {
            Outline = Outline is not null && Borders(Outline) ? Outline : null,
            Holes = [.. Holes.Where(Borders)],
            Cracks = [.. Cracks.Where(crack => points.Any(point => crack.Distance(point) <= distance))],
            Unbreakable = [.. Unbreakable.Where(zone => Borders(zone) || zone.Contains(Grid.Position(column, row)))],
        };
        return near.Outline is null && near.Holes.Count + near.Cracks.Count + near.Unbreakable.Count == 0 ? null : near;
    }

    /// <summary>A bond as seen from each of its ends; the views differ only across a periodic edge. Either end gets the same set.</summary>
    private IEnumerable<Segment> Images(int column, int row, int across, int up)
    {
        if (up < 0 || (up == 0 && across < 0))
        {
            column = column + across;
            row = row + up;
            across = -across;
            up = -up;
        }

        var (x, y) = Grid.Wrap(column, row);
        yield return new Segment(Grid.Position(x, y), Grid.Position(x + across, y + up));
        var (farX, farY) = Grid.Wrap(x + across, y + up);
        if ((farX, farY) != (x + across, y + up))
            yield return new Segment(Grid.Position(farX - across, farY - up), Grid.Position(farX, farY));
    }

    private static bool Inside(IReadOnlyList<Shape> shapes, Vector2D point)
    {
        for (int k = 0; k < shapes.Count; k++)
        {
            if (shapes[k].Contains(point))
                return true;
        }

        return false;
    }
}
