namespace Peridot.Numerics.Geometry;

/// <summary>A division of a grid into grains.</summary>
internal abstract record Mosaic
{
    public abstract int Count { get; }

    /// <summary>The number of the grain at a point of the grid.</summary>
    public abstract int At(Vector3D point);
}

/// <summary>The cells round seeds that lie at random. They repeat with a periodic grid.</summary>
internal sealed record Voronoi : Mosaic
{
    private readonly Grid bins;
    private readonly Vector3D[] seeds;
    private readonly int[][] binned;

    public Voronoi(Grid grid, int count, int seed)
    {
        var random = new Random(seed);
        seeds = [.. Enumerable.Range(0, count).Select(_ => grid.Corner + Vector3D.Of(_ => random.NextDouble()).Times(grid.Size))];
        bins = Grid.Filling(
            grid.Corner,
            grid.Size,
            grid.MeanSpacing * Math.Pow((double)grid.Box.Count / count, 1.0 / grid.Dimensions),
            grid.Periodic
        );

        // No seed can be the nearest in a bin that is further from its centre than the nearest one is, by more than the bin's diagonal.
        binned =
        [
            .. from bin in Enumerable.Range(0, bins.Count)
            let distances = seeds.Select(at => Distance(at, bins.Position(bin))).ToArray()
            let limit = distances.Min() + bins.Spacing.Length()
            select Enumerable.Range(0, count).Where(k => distances[k] <= limit).ToArray(),
        ];
    }

    public override int Count => seeds.Length;

    public override int At(Vector3D point)
    {
        (int Grain, double Distance) nearest = (0, double.MaxValue);
        foreach (int grain in binned[bins.Index(bins.Nearest(point))])
            nearest = Distance(seeds[grain], point) is var distance && distance < nearest.Distance ? (grain, distance) : nearest;
        return nearest.Grain;
    }

    private double Distance(Vector3D first, Vector3D second)
    {
        var (x, y, z) = (first - second).Abs();
        return new Vector3D(
            bins.PeriodicX ? Math.Min(x, bins.Size.X - x) : x,
            bins.PeriodicY ? Math.Min(y, bins.Size.Y - y) : y,
            bins.PeriodicZ ? Math.Min(z, bins.Size.Z - z) : z
        ).Length();
    }
}

/// <summary>The patches of each colour in pictures that are stretched over a grid, one for each slab of it along z.</summary>
/// <param name="Colours">Those that occur, as 0xRRGGBB, in rising order.</param>
/// <param name="Labels">Each pixel's place among them, from the bottom row up.</param>
internal sealed record Painting(Grid Pixels, int[] Colours, ushort[] Labels) : Mosaic
{
    public override int Count => Colours.Length;

    public override int At(Vector3D point) => Labels[Pixels.Index(Pixels.Nearest(point))];
}
