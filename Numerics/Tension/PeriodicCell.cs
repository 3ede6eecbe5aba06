using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Tension;

/// <summary>
/// Gives the periodic directions of a tile that is the whole grid a mean strain. As in MD, a change moves every node in proportion, and
/// leaves its velocity alone.
/// </summary>
internal sealed class PeriodicCell
{
    private readonly Tile tile;
    private readonly (int Index, Vector2D Position, Vector2D Image)[] nodes;
    private double shear;

    public PeriodicCell(Tile tile)
    {
        this.tile = tile;
        var grid = tile.Problem.Grid;
        nodes =
        [
            .. from node in grid.PeriodicX || grid.PeriodicY ? tile.Layout.Haloed.Nodes() : []
            let index = tile.Layout.Index(node.Column, node.Row)
            let home = grid.Wrap(node.Column, node.Row)
            where tile.Holds[index]
            select (
                index,
                tile.Position(index) - grid.Corner - 0.5 * grid.Size,
                tile.Position(index) - grid.Position(home.Column, home.Row)
            ),
        ];
    }

    /// <summary>Along x and along y.</summary>
    public Vector2D Strain { get; private set; }

    /// <summary>Must follow every step, which leaves the ghosts as plain copies.</summary>
    /// <param name="slide">The change of the shear: the displacement along x per length along y.</param>
    public void Stretch(Vector2D change, double slide)
    {
        foreach (var (index, position, image) in nodes)
        {
            Vector2D move = new(change.X * position.X + slide * position.Y, change.Y * position.Y);
            tile.Current[index] += move + new Vector2D(Strain.X * image.X + shear * image.Y, Strain.Y * image.Y);
            tile.Previous[index] += move;
        }

        Strain += change;
        shear += slide;
    }

    /// <summary>The mean force per initial cross-section, along x and along y.</summary>
    public Vector2D Stress()
    {
        var owned = tile.Layout.Owned;
        int room = StressGauge.Room(owned.Width);
        double[] xx = new double[room],
            yy = new double[room],
            xy = new double[room];
        Vector2D sum = default;
        for (int row = owned.Bottom; row < owned.Top; row++)
        {
            tile.Gauge.Stress(tile.Current, row, xx, yy, xy);
            for (int k = 0; k < owned.Width; k++)
                sum += new Vector2D(xx[k], yy[k]);
        }

        return new Vector2D(sum.X / (1 + Strain.X), sum.Y / (1 + Strain.Y)) / owned.Count;
    }
}
