using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Dynamics;

/// <summary>One of a tile's nodes, and any other that it may touch.</summary>
/// <param name="Index">The slot of the first.</param>
/// <param name="Own">Its place among the nodes that are followed, as the next is the other's.</param>
/// <param name="Name">The other's number in the whole grid.</param>
/// <param name="Bond">From the one to the other, or to its image, at rest.</param>
/// <param name="Reach">The distance at which they touch.</param>
internal readonly record struct NearPair(int Index, int Own, int Other, long Name, Vector3D Bond, double Reach);

/// <summary>
/// The pairs of exposed nodes that may touch before they are listed again. Two tiles find the same pairs between them, and so each knows
/// which nodes the other needs to hear of.
/// </summary>
internal sealed class NearPairs
{
    /// <summary>
    /// The part of a cell by which any two nodes must move towards each other before they touch. A closure acts until then.
    /// </summary>
    public const double Slack = 0.5;

    private readonly Tile tile;
    private readonly List<NearPair> pairs;

    /// <summary>The slots of the tile's nodes that are in a pair. They are followed first, and then each partner's in turn.</summary>
    private readonly int[] slots;
    private readonly (int Tile, int[] Places)[] partners;
    private readonly Vector3D[] displacements,
        moves;

    /// <param name="nodes">The tile's own, and then those of others; each tile's by name.</param>
    private NearPairs(Tile tile, int number, Anchor[] nodes, double skin)
    {
        this.tile = tile;
        pairs = Search(tile, nodes, nodes.Count(node => node.Tile == number), skin);
        var isFollowed = new bool[nodes.Length];
        foreach (ref readonly var pair in All)
            isFollowed[pair.Own] = isFollowed[pair.Other] = true;
        int[] followed = [.. Enumerable.Range(0, nodes.Length).Where(node => isFollowed[node])];
        int Place(int node) => Array.BinarySearch(followed, node);
        slots = [.. followed.Where(node => nodes[node].Tile == number).Select(node => tile.Layout.Index(nodes[node].Node))];
        partners =
        [
            .. from pair in pairs
            where nodes[pair.Other].Tile != number
            group Place(pair.Own) by nodes[pair.Other].Tile into partner
            orderby partner.Key
            select (partner.Key, partner.Distinct().Order().ToArray()),
        ];
        foreach (ref var pair in CollectionsMarshal.AsSpan(pairs))
            pair = pair with { Own = Place(pair.Own), Other = Place(pair.Other) };
        pairs.Sort((a, b) => (a.Own, a.Name).CompareTo((b.Own, b.Name)));
        (displacements, moves) = (new Vector3D[followed.Length], new Vector3D[followed.Length]);
    }

    /// <summary>Those of one node are in an order that every tiling shares.</summary>
    public ReadOnlySpan<NearPair> All => CollectionsMarshal.AsSpan(pairs);

    /// <summary>Of a node as a ball.</summary>
    public static double Diameter(Grid grid) => Enumerable.Range(0, grid.Dimensions).Min(axis => grid.Spacing[axis]);

    /// <summary>A tile's number, and two corners of the box round its anchors; nothing if it has none.</summary>
    /// <param name="anchors">The displacement of the tile's exposed nodes, by slot, without the cell's strain.</param>
    public static double[] Bounds(Tile tile, int number, Dictionary<int, Vector3D> anchors)
    {
        Vector3D low = new(double.MaxValue, double.MaxValue, double.MaxValue),
            high = -1 * low;
        foreach (var (slot, moved) in anchors)
        {
            var at = tile.Position(slot) + moved;
            (low, high) = (Vector3D.Min(low, at), Vector3D.Max(high, at));
        }

        return anchors.Count > 0 ? [number, low.X, low.Y, low.Z, high.X, high.Y, high.Z] : [];
    }

    /// <param name="bounds">The <see cref="Bounds"/> of all tiles.</param>
    /// <param name="skin">How much further apart than touching two may be.</param>
    public static async ValueTask<NearPairs> ListAsync(
        Tile tile,
        Dictionary<int, Vector3D> anchors,
        double[] bounds,
        double skin,
        Peers peers
    )
    {
        var grid = tile.Problem.Grid;
        var own = new Anchor[anchors.Count];
        foreach (var (k, (slot, moved)) in anchors.Index())
            own[k] = new Anchor(peers.Number, tile.Layout.Node(slot), tile.Position(slot) + moved);
        Array.Sort(Array.ConvertAll(own, anchor => Name(grid, anchor.Node)), own);
        double range = Diameter(grid) + skin;
        bool IsNear(double[] box, Vector3D from, Vector3D to) =>
            Enumerable
                .Range(0, 3)
                .All(axis => grid.Periodic.Has(axis) || (from[axis] - box[4 + axis] <= range && box[1 + axis] - to[axis] <= range));
        (int Other, double[] Values)[] letters =
        [
            .. from mine in bounds.Chunk(7)
            where mine[0] == peers.Number
            from box in bounds.Chunk(7)
            where box[0] != peers.Number && IsNear(box, new(mine[1], mine[2], mine[3]), new(mine[4], mine[5], mine[6]))
            orderby box[0]
            select ((int)box[0], own.Where(anchor => IsNear(box, anchor.At, anchor.At)).SelectMany(anchor => anchor.Values()).ToArray()),
        ];
        double[][] answers = await peers.SwapAsync(letters);
        var others = answers.SelectMany((answer, k) => answer.Chunk(6).Select(row => Anchor.Of(letters[k].Other, row)));
        return new NearPairs(tile, peers.Number, answers.Length == 0 ? own : [.. own, .. others], skin);
    }

    /// <summary>Reads where the nodes are, and hears of those of other tiles.</summary>
    public async ValueTask FollowAsync(Sensing sensing, Peers peers)
    {
        for (int k = 0; k < slots.Length; k++)
            (displacements[k], moves[k]) = (sensing.At[slots[k]], sensing.At[slots[k]] - sensing.Before[slots[k]]);
        double[] Letter(int[] places) =>
            [
                .. MemoryMarshal.Cast<Vector3D, double>(
                    (ReadOnlySpan<Vector3D>)[.. places.SelectMany(k => new[] { displacements[k], moves[k] })]
                ),
            ];
        int next = slots.Length;
        foreach (double[] answer in await peers.SwapAsync([.. partners.Select(partner => (partner.Tile, Letter(partner.Places)))]))
        {
            for (int at = 0; at < answer.Length; at += 6, next++)
                (displacements[next], moves[next]) = (
                    new(answer[at], answer[at + 1], answer[at + 2]),
                    new(answer[at + 3], answer[at + 4], answer[at + 5])
                );
        }
    }

    /// <summary>From the one node to the other.</summary>
    public Vector3D Apart(in NearPair pair) =>
        displacements[pair.Other] - displacements[pair.Own] + (pair.Bond + tile.Cell.Strain * pair.Bond);

    /// <summary>How that changed in the step.</summary>
    public Vector3D Parting(in NearPair pair) => moves[pair.Other] - moves[pair.Own];

    private static long Name(Grid grid, Node node) => ((long)node.Layer * grid.Rows + node.Row) * grid.Columns + node.Column;

    /// <summary>Sorts the nodes into bins as wide as a pair may be, and looks into those round each of the tile's own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<NearPair> Search(Tile tile, Anchor[] nodes, int own, double skin)
    {
        var grid = tile.Problem.Grid;
        double diameter = Diameter(grid),
            range = diameter + skin;

        var bins = new Grid(Bins(0), Bins(1), default, default, Layers: Bins(2)).Repeating(grid.Periodic);
        int Bins(int axis) => grid.Periodic.Has(axis) ? Math.Max(1, (int)(grid.Size[axis] / range)) : 1;
        var width = Vector3D.Of(axis => grid.Periodic.Has(axis) ? grid.Size[axis] / Bins(axis) : range);
        Node Bin(Vector3D at) => new((int)Math.Floor(at.X / width.X), (int)Math.Floor(at.Y / width.Y), (int)Math.Floor(at.Z / width.Z));
        Offset[] steps = [.. grid.Reach(1).Within().DistinctBy(step => bins.Wrap(default(Node) + step))];
        Dictionary<Node, int> first = new(nodes.Length);
        var next = new int[nodes.Length];
        for (int k = 0; k < nodes.Length; k++)
        {
            ref int head = ref CollectionsMarshal.GetValueRefOrAddDefault(first, bins.Wrap(Bin(nodes[k].At)), out _);
            (next[k], head) = (head - 1, k + 1);
        }

        List<NearPair> found = [];
        for (int k = 0; k < own; k++)
        {
            foreach (var step in steps)
            {
                for (int other = first.GetValueOrDefault(bins.Wrap(Bin(nodes[k].At) + step)) - 1; other >= 0; other = next[other])
                {
                    Vector3D apart = nodes[other].At - nodes[k].At,
                        image = grid.Periodic == Axes.None ? default : Image(grid, apart);
                    double distance = (apart - image).Length();
                    if (other == k || distance >= range)
                        continue;
                    var bond = (nodes[other].Node - nodes[k].Node).On(grid.Spacing) - image;
                    double reach = Math.Min(diameter, bond.Length() - Slack * diameter);
                    if (distance < reach + skin)
                        found.Add(new NearPair(tile.Layout.Index(nodes[k].Node), k, other, Name(grid, nodes[other].Node), bond, reach));
                }
            }
        }

        return found;
    }

    private static Vector3D Image(Grid grid, Vector3D apart) =>
        Vector3D.Of(axis => grid.Periodic.Has(axis) ? grid.Size[axis] * Math.Round(apart[axis] / grid.Size[axis]) : 0);

    private readonly record struct Anchor(int Tile, Node Node, Vector3D At)
    {
        public static Anchor Of(int tile, double[] row) =>
            new(tile, new((int)row[0], (int)row[1], (int)row[2]), new(row[3], row[4], row[5]));

        public double[] Values() => [Node.Column, Node.Row, Node.Layer, At.X, At.Y, At.Z];
    }
}
