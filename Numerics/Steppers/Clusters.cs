using System.Runtime.CompilerServices;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Steppers;

/// <summary>
/// Gathers nodes into clusters: the pieces into which cracks and holes part each block of the grid. Every tile knows them all, by the same
/// numbers on any tiling, and those of blocks that lie near each other are near too.
/// </summary>
internal sealed class Clusters
{
    private readonly Tile tile;
    private readonly int side;
    private readonly int[] axes;

    private Clusters(Tile tile, int side)
    {
        (this.tile, this.side, Of) = (tile, side, new int[tile.Layout.Length]);
        axes = [.. Enumerable.Range(0, 3).OrderByDescending(tile.Problem.Grid.Box.Length)];
    }

    /// <summary>The cluster of each slot, ghosts too; −1 in a void.</summary>
    public int[] Of { get; }

    /// <summary>Where the first node of each is now.</summary>
    public Vector3D[] Origins { get; private set; } = [];

    /// <summary>Nodes along the side of a block, such that solving for all clusters costs a small part of a force.</summary>
    public static int Side(Grid grid, int bonds, int modes)
    {
        double budget = Math.Clamp(0.08 * bonds * grid.Box.Count, 1e4, 3e7);
        double Entries(int side)
        {
            double[] blocks = [.. Enumerable.Range(0, 3).Select(axis => Math.Ceiling((double)grid.Box.Length(axis) / side)).Order()];
            return modes * modes * blocks[0] * blocks[1] * blocks[2] * (blocks[0] * (blocks[1] + 1) + 1);
        }

        return Enumerable.Range(4, int.MaxValue - 4).First(side => Entries(side) <= budget);
    }

    /// <param name="at">The displacement.</param>
    /// <param name="room">A field to work in.</param>
    public static async ValueTask<Clusters> FindAsync(Tile tile, int side, NodeField at, NodeField room, Workers workers, Peers peers)
    {
        var clusters = new Clusters(tile, side);
        var (layout, grid) = (tile.Layout, tile.Problem.Grid);
        var owned = layout.Owned;
        NodeBox[] blocks =
        [
            .. new NodeBox(
                owned.Left / side * side,
                owned.Bottom / side * side,
                owned.Right,
                owned.Top,
                owned.Back / side * side,
                owned.Front
            ).Blocks(new Offset(side, side, side)),
        ];

        // A node's label is 1 more than the least name in its cluster. Where a block lies in several tiles, that takes a few rounds.
        room.Clear();
        for (bool changed = true; changed;)
        {
            changed = false;
            workers.For(blocks.Length, block =>
            {
                if (clusters.Flood(blocks[block].Intersect(owned), room.X))
                    changed = true;
            });
            tile.WrapGhosts(room);
            await peers.ExchangeAsync(room);
            changed = await peers.AnyAsync(changed && owned != grid.Box);
        }

        List<double> firsts = [];
        foreach (var node in owned.Nodes())
        {
            if (layout.Index(node) is var index && room.X[index] == clusters.Label(node) && grid.Position(node) + at[index] is var origin)
                firsts.AddRange(room.X[index], origin.X, origin.Y, origin.Z);
        }

        double[][] all = [.. (await peers.GatherAsync([.. firsts])).Chunk(4).OrderBy(first => first[0])];
        double[] labels = [.. all.Select(first => first[0])];
        clusters.Origins = [.. all.Select(first => new Vector3D(first[1], first[2], first[3]))];
        for (int index = 0, found = -1; index < clusters.Of.Length; index++)
        {
            found = found >= 0 && labels[found] == room.X[index] ? found : Array.BinarySearch(labels, room.X[index]);
            clusters.Of[index] = Math.Max(-1, found);
        }

        return clusters;
    }

    /// <summary>Blocks are counted along the grid's shortest axis first, which keeps their matrix narrow.</summary>
    private double Label(Node node)
    {
        var box = tile.Problem.Grid.Box;
        double block = 0,
            within = 0;
        foreach (int axis in axes)
        {
            block = block * ((box.Length(axis) + side - 1) / side) + node[axis] / side;
            within = within * side + node[axis] % side;
        }

        return 1 + block * side * side * side + within;
    }

    /// <summary>Two phases each hold a half of the bond between them, and the halves may differ. Such a bond joins no cluster.</summary>
    private bool Joins(Part part, int local, int other, int way) =>
        tile.PartOf(other) == part && part.Bonds.Strength(local, part.AxialBonds[way / 2] ^ (way & 1)) >= 0.5;

    /// <summary>
    /// Gives each piece of the tile's share of a block the least label in it or bonded to it. Returns whether any changed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Flood(NodeBox share, NodeArray labels)
    {
        var (layout, grid) = (tile.Layout, tile.Problem.Grid);
        var seen = new bool[share.Count];
        List<Node> piece = [];
        bool changed = false;
        for (int first = 0; first < seen.Length; first++)
        {
            if (seen[first] || !tile.Holds[layout.Index(share.At(first))])
                continue;
            seen[first] = true;
            piece.Clear();
            piece.Add(share.At(first));
            double least = double.MaxValue;
            for (int next = 0; next < piece.Count; next++)
            {
                var node = piece[next];
                var part = tile.PartOf(layout.Index(node))!;
                least = Math.Min(least, Label(node));
                for (int way = 0, local = part.Layout.Index(node); way < 2 * grid.Dimensions; way++)
                {
                    var other = node + Offset.Along(way / 2, 1 - 2 * (way & 1));
                    if (
                        !grid.Box.Contains(other)
                        || other[way / 2] / side != node[way / 2] / side
                        || !Joins(part, local, layout.Index(other), way)
                    )
                        continue;
                    if (!share.Contains(other))
                        least = labels[layout.Index(other)] is > 0 and var label ? Math.Min(least, label) : least;
                    else if (!seen[share.Index(other)] && (seen[share.Index(other)] = true))
                        piece.Add(other);
                }
            }

            changed |= labels[layout.Index(piece[0])] != least;
            foreach (var node in piece)
                labels[layout.Index(node)] = least;
        }

        return changed;
    }
}
