namespace Peridot.Numerics.Geometry;

/// <summary>The nodes in columns [Left, Right) and rows [Bottom, Top).</summary>
internal readonly record struct NodeBox(int Left, int Bottom, int Right, int Top)
{
    public int Width => Right - Left;

    public int Height => Top - Bottom;

    public bool IsEmpty => Width <= 0 || Height <= 0;

    public int Count => IsEmpty ? 0 : Width * Height;

    public bool Contains(int column, int row) => column >= Left && column < Right && row >= Bottom && row < Top;

    /// <summary>The place of a node in an array that holds this box row by row.</summary>
    public int Index(int column, int row) => (row - Bottom) * Width + column - Left;

    public NodeBox Grow(int layers) => new(Left - layers, Bottom - layers, Right + layers, Top + layers);

    public NodeBox Shift(int columns, int rows) => new(Left + columns, Bottom + rows, Right + columns, Top + rows);

    public NodeBox Intersect(NodeBox other) =>
        new(Math.Max(Left, other.Left), Math.Max(Bottom, other.Bottom), Math.Min(Right, other.Right), Math.Min(Top, other.Top));

    /// <summary>Every node, row by row.</summary>
    public IEnumerable<(int Column, int Row)> Nodes()
    {
        for (int row = Bottom; row < Top; row++)
        {
            for (int column = Left; column < Right; column++)
                yield return (column, row);
        }
    }
}
