using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Tension;

/// <summary>
/// Gives the periodic directions of a tile that is the whole grid a mean strain. As in MD, a change moves every node in proportion, and
/// leaves its velocity alone.
/// </summary>
internal sealed class PeriodicCell
{
    private readonly Tile tile;
    private readonly (int Index, Vector3D Position, Vector3D Image)[] nodes;
    private double shear;

    public PeriodicCell(Tile tile)
    {
        this.tile = tile;
        var grid = tile.Problem.Grid;
        nodes =
        [
            .. from node in grid.Periodic != Axes.None ? tile.Layout.Haloed.Nodes() : []
            let index = tile.Layout.Index(node)
            let home = grid.Wrap(node)
            where tile.Holds[index]
            select (
                index,
                tile.Position(index) - grid.Corner - 0.5 * grid.Size,
                tile.Position(index) - grid.Position(home)
            ),
        ];
    }

    /// <summary>Along each axis.</summary>
    public Vector3D Strain { get; private set; }

    /// <summary>Must follow every step, which leaves the ghosts as plain copies.</summary>
    /// <param name="slide">The change of the shear: the displacement along x per length along y.</param>
    public void Stretch(Vector3D change, double slide)
    {
        foreach (var (index, position, image) in (change, slide, Strain, shear) == default ? [] : nodes)
        {
            Vector3D move = new(change.X * position.X + slide * position.Y, change.Y * position.Y, change.Z * position.Z);
            tile.Current[index] += move + new Vector3D(Strain.X * image.X + shear * image.Y, Strain.Y * image.Y, Strain.Z * image.Z);
            tile.Previous[index] += move;
        }

        Strain += change;
        shear += slide;
    }

    /// <summary>The mean force per initial cross-section, along each axis.</summary>
    public Vector3D Stress()
    {
        var owned = tile.Layout.Owned;
        var stresses = new Symmetric[owned.Width];
        Vector3D sum = default;
        for (int line = 0; line < owned.Lines; line++)
        {
            tile.Gauge.Stress(tile.Current, tile.Layout.Index(owned.Line(line)), stresses);
            foreach (var stress in stresses)
                sum += stress.Diagonal();
        }

        return Vector3D.Of(axis => sum[axis] / (1 + Strain[axis])) / owned.Count;
    }
}
