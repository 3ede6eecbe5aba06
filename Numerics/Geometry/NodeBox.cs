namespace Peridot.Numerics.Geometry;

/// <summary>The nodes in columns [Left, Right), rows [Bottom, Top) and layers [Back, Front).</summary>
internal readonly record struct NodeBox(int Left, int Bottom, int Right, int Top, int Back = 0, int Front = 1)
{
    public int Width => Right - Left;

    public int Height => Top - Bottom;

    public int Depth => Front - Back;

    public bool IsEmpty => Width <= 0 || Height <= 0 || Depth <= 0;

    public long Count => IsEmpty ? 0 : (long)Width * Height * Depth;

    /// <summary>How many rows it has in all its layers.</summary>
    public int Lines => IsEmpty ? 0 : Height * Depth;

    public static NodeBox Of(Node only) => Between(only, only);

    /// <summary>Both nodes belong to it.</summary>
    public static NodeBox Between(Node low, Node high) =>
        new(low.Column, low.Row, high.Column + 1, high.Row + 1, low.Layer, high.Layer + 1);

    public (int From, int To) Range(int axis) =>
        axis == 0 ? (Left, Right)
        : axis == 1 ? (Bottom, Top)
        : (Back, Front);

    public int Length(int axis) => Range(axis).To - Range(axis).From;

    public NodeBox With(int axis, int from, int to) =>
        axis == 0 ? this with { Left = from, Right = to }
        : axis == 1 ? this with { Bottom = from, Top = to }
        : this with { Back = from, Front = to };

    public bool Contains(Node node) =>
        node.Column >= Left && node.Column < Right && node.Row >= Bottom && node.Row < Top && node.Layer >= Back && node.Layer < Front;

    /// <summary>The place of a node in an array that holds this box row by row, and layer by layer.</summary>
    public int Index(Node node) => ((node.Layer - Back) * Height + node.Row - Bottom) * Width + node.Column - Left;

    public Node At(int index) => Line(index / Width) with { Column = Left + index % Width };

    /// <summary>The first node of one of its <see cref="Lines"/>.</summary>
    public Node Line(int line) => new(Left, Bottom + line % Height, Back + line / Height);

    public NodeBox Grow(Offset by) =>
        new(Left - by.Across, Bottom - by.Up, Right + by.Across, Top + by.Up, Back - by.Deep, Front + by.Deep);

    public NodeBox Including(Node node) =>
        new(
            Math.Min(Left, node.Column),
            Math.Min(Bottom, node.Row),
            Math.Max(Right, node.Column + 1),
            Math.Max(Top, node.Row + 1),
            Math.Min(Back, node.Layer),
            Math.Max(Front, node.Layer + 1)
        );

    public NodeBox Shift(Offset by) =>
        new(Left + by.Across, Bottom + by.Up, Right + by.Across, Top + by.Up, Back + by.Deep, Front + by.Deep);

    public NodeBox Intersect(NodeBox other) =>
        new(
            Math.Max(Left, other.Left),
            Math.Max(Bottom, other.Bottom),
            Math.Min(Right, other.Right),
            Math.Min(Top, other.Top),
            Math.Max(Back, other.Back),
            Math.Min(Front, other.Front)
        );

    /// <summary>Boxes that together hold all of it but an inner one. Their lines are as long as can be.</summary>
    public IEnumerable<NodeBox> Without(NodeBox inner)
    {
        if (inner.IsEmpty)
            return [this];
        var rest = this;
        List<NodeBox> parts = [];
        foreach (int axis in (int[])[1, 2, 0])
        {
            var (from, to) = inner.Range(axis);
            parts.AddRange(rest.With(axis, rest.Range(axis).From, from), rest.With(axis, to, rest.Range(axis).To));
            rest = rest.With(axis, from, to);
        }

        return parts.Where(part => !part.IsEmpty);
    }

    /// <summary>Every node, in the order of <see cref="Index"/>.</summary>
    public IEnumerable<Node> Nodes()
    {
        for (int layer = Back; layer < Front; layer++)
        {
            for (int row = Bottom; row < Top; row++)
            {
                for (int column = Left; column < Right; column++)
                    yield return new Node(column, row, layer);
            }
        }
    }

    /// <summary>Cuts it into boxes of a size, from its first corner on. Those at its far sides are smaller.</summary>
    public IEnumerable<NodeBox> Blocks(Offset size)
    {
        var whole = this;
        int Parts(int axis) => (whole.Length(axis) + size[axis] - 1) / size[axis];
        return from block in new NodeBox(0, 0, Parts(0), Parts(1), 0, Parts(2)).Nodes()
               let first = new Node(
                   whole.Left + block.Column * size.Across,
                   whole.Bottom + block.Row * size.Up,
                   whole.Back + block.Layer * size.Deep
               )
               select Between(first, first + size - new Offset(1, 1, 1)).Intersect(whole);
    }
}
