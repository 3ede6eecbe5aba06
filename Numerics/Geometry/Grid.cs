namespace Peridot.Numerics.Geometry;

/// <summary>
/// Nodes at the centres of equal cells that fill a rectangle. The two spacings differ a little whenever the
/// rectangle is not a whole number of squares, which a periodic crystal never is.
/// </summary>
/// <param name="Corner">The lower left corner of the rectangle.</param>
internal sealed record Grid(int Columns, int Rows, Vector2D Spacing, Vector2D Corner, bool PeriodicX = false, bool PeriodicY = false)
{
    public int Count => Columns * Rows;

    public NodeBox Box => new(0, 0, Columns, Rows);

    public Vector2D Size => new(Columns * Spacing.X, Rows * Spacing.Y);

    public double CellArea => Spacing.X * Spacing.Y;

    /// <summary>The side h of a square with the area of a cell.</summary>
    public double MeanSpacing => Math.Sqrt(CellArea);

    /// <summary>The grid that fills a rectangle with cells as near to <paramref name="spacing"/> as fit.</summary>
    public static Grid Filling(Vector2D corner, Vector2D size, double spacing, bool periodicX = false, bool periodicY = false)
    {
        // The nudge keeps a ratio of exactly n + ½ from rounding differently in different units.
        int Cells(double length) => (int)Math.Max(1, Math.Floor(length / spacing + 0.5 + 1e-9));
        int columns = Cells(size.X),
            rows = Cells(size.Y);
        return new Grid(columns, rows, new Vector2D(size.X / columns, size.Y / rows), corner, periodicX, periodicY);
    }

    public Vector2D Position(int column, int row) => new(Corner.X + (column + 0.5) * Spacing.X, Corner.Y + (row + 0.5) * Spacing.Y);

    public Vector2D Position(int node) => Position(node % Columns, node / Columns);

    /// <summary>How far a point moves as the rectangle is strained about its centre, along x and along y.</summary>
    public Vector2D Stretched(Vector2D point, Vector2D strain) =>
        new(strain.X * (point.X - Corner.X - Size.X / 2), strain.Y * (point.Y - Corner.Y - Size.Y / 2));

    /// <summary>The node whose cell holds a point, or the nearest one for a point outside.</summary>
    public (int Column, int Row) Nearest(Vector2D point) =>
        (
            (int)Math.Clamp((point.X - Corner.X) / Spacing.X + 1e-9, 0, Columns - 1),
            (int)Math.Clamp((point.Y - Corner.Y) / Spacing.Y + 1e-9, 0, Rows - 1)
        );

    /// <summary>
    /// A crack that keeps within one row of cells, laid on their border and a whole number of them long. An end at the grid's edge stays
    /// there. Any other crack is left as it is.
    /// </summary>
    /// <param name="blunt">Whether a tip stops just short of a corner, and so leaves the two diagonals through that whole.</param>
    public Segment Snapped(Segment crack, bool blunt)
    {
        Vector2D InCells(Vector2D at) => new((at.X - Corner.X) / Spacing.X, (at.Y - Corner.Y) / Spacing.Y);
        Vector2D from = InCells(crack.From),
            to = InCells(crack.To);
        int axis = Math.Abs(to.X - from.X) > Math.Abs(to.Y - from.Y) ? 0 : 1;
        static double Whole(double cells) => Math.Floor(cells + 0.5 + 1e-6);
        bool AtEdge(Vector2D end) => end[axis] < 0.5 || end[axis] > (axis == 0 ? Columns : Rows) - 0.5;
        double cells = Math.Sign((to - from)[axis]) * Whole(Math.Abs((to - from)[axis])),
            level = Whole((from + to)[1 - axis] / 2),
            first = Whole((from[axis] + to[axis] - cells) / 2);
        (first, double last) = AtEdge(from) || AtEdge(to) ? (Whole(from[axis]), Whole(to[axis])) : (first, first + cells);
        double shy = blunt ? 0.05 * Math.Sign(last - first) : 0;
        Vector2D At(double place) =>
            Corner + (axis == 0 ? new Vector2D(place * Spacing.X, level * Spacing.Y) : new(level * Spacing.X, place * Spacing.Y));
        return Math.Abs((to - from)[1 - axis]) > 0.5 || first == last
            ? crack
            : new Segment(At(AtEdge(from) ? first : first + shy), At(AtEdge(to) ? last : last - shy));
    }

    /// <summary>Whether any part of a segment lies within the grid's rectangle.</summary>
    public bool Touches(Segment line)
    {
        var border = Polygon.Rectangle(Corner, Corner + Size);
        return border.Contains(line.From) || border.Contains(line.To) || border.BorderCuts(line);
    }

    /// <summary>Folds indices back along the periodic directions. The others may remain outside.</summary>
    public (int Column, int Row) Wrap(int column, int row) =>
        (PeriodicX ? Modulo(column, Columns) : column, PeriodicY ? Modulo(row, Rows) : row);

    /// <summary>The node's place in a row-by-row array, or -1 beyond a free edge.</summary>
    public int Node(int column, int row)
    {
        (column, row) = Wrap(column, row);
        return Box.Contains(column, row) ? row * Columns + column : -1;
    }

    /// <summary>The shifts, in nodes, of every periodic image that comes within some layers of the grid; zero among them.</summary>
    public IEnumerable<(int Columns, int Rows)> Images(int layers)
    {
        int across = PeriodicX ? (layers + Columns - 1) / Columns : 0,
            up = PeriodicY ? (layers + Rows - 1) / Rows : 0;
        return new NodeBox(-across, -up, across + 1, up + 1).Nodes().Select(image => (image.Column * Columns, image.Row * Rows));
    }

    private static int Modulo(int index, int count) => (uint)index < (uint)count ? index : (index % count + count) % count;
}
