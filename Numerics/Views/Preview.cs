using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Views;

/// <summary>What a report shows of part of a frame.</summary>
/// <param name="Slices">One for each of the grid's <see cref="Planes"/>.</param>
/// <param name="Faces">A solid's cracks, each face <see cref="CrackFace.Coarsened"/>, in rising order.</param>
internal sealed record Preview(Slice[] Slices, int[] Faces)
{
    private const int LongestSide = 400;

    /// <summary>Nodes along the side of a pixel.</summary>
    public static int Stride(Grid grid) => (Math.Max(grid.Columns, Math.Max(grid.Rows, grid.Layers)) + LongestSide - 1) / LongestSide;

    /// <summary>The axes across which a grid is sliced.</summary>
    public static int[] Normals(Grid grid) => grid.IsSolid ? [2, 1, 0] : [2];

    /// <summary>A sheet, or the three planes of nodes through the middle of a solid.</summary>
    public static NodeBox[] Planes(Grid grid) =>
        [.. Normals(grid).Select(axis => grid.Box.With(axis, grid.Box.Length(axis) / 2, grid.Box.Length(axis) / 2 + 1))];

    /// <summary>That of a box from those of its parts.</summary>
    public static Preview Join(Grid grid, NodeBox nodes, IReadOnlyList<Preview> parts) =>
        new(
            [.. Planes(grid).Select((plane, k) => Slice.Join(plane.Intersect(nodes), Stride(grid), parts.Select(part => part.Slices[k])))],
            [.. parts.SelectMany(part => part.Faces).Distinct().Order()]
        );
}
