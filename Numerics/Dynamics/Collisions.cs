using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Dynamics;

/// <summary>
/// Keeps the exposed nodes of faces that have moved far from overlapping: they are balls as wide as a cell, with a spring between any
/// two that touch. Those may belong to any two tiles.
/// </summary>
internal sealed class Collisions
{
    /// <summary>k Δt²/ρ at the stable step, at which packed lone nodes are still stable. Other steps take a stiffer spring.</summary>
    private const double ExplicitStiffness = 0.25,
        SolvedStiffness = 4;

    /// <summary>Explicit steps list the near pairs anew after so many, by how fast nodes move.</summary>
    private const int LeastPeriod = 8,
        GreatestPeriod = 32;

    private readonly Tile tile;
    private readonly HashSet<int> exposed;
    private readonly double friction,
        stiffness,
        spacing;
    private readonly Dictionary<(int Index, long Other), Vector3D> kept = [];
    private readonly List<Touch> touches = [];

    /// <summary>The displacement of each exposed node when the pairs were listed; none if no two could touch.</summary>
    private readonly Dictionary<int, Vector3D> anchors = [];
    private NearPairs? pairs;
    private int nextListing;
    private double skin;

    public Collisions(Tile tile, HashSet<int> exposed, double friction)
    {
        (this.tile, this.exposed, this.friction) = (tile, exposed, friction);
        var problem = tile.Problem;
        spacing = NearPairs.Diameter(problem.Grid);
        stiffness =
            (problem.Stepping == Stepping.Explicit ? ExplicitStiffness : SolvedStiffness)
            * (problem.Composite?.Kinds.Min(kind => kind.Density) ?? problem.Material.Density)
            / Math.Pow(problem.StableStep(), 2);
    }

    public bool Rubs => friction > 0 && touches.Count > 0;

    public void Relist() => nextListing = 0;

    public async ValueTask SenseAsync(Sensing sensing, Peers peers)
    {
        bool byClock = sensing.Viscosity > 0;
        double[]? bounds = null;
        if (!sensing.Frozen && (tile.Step >= nextListing || (!byClock && await HasDriftedAsync(sensing.At, peers))))
            bounds = await AnchorAsync(sensing, byClock, peers);
        if (skin == 0)
        {
            touches.Clear();
            return;
        }

        if (pairs is null)
        {
            bounds ??= await peers.GatherAsync(NearPairs.Bounds(tile, peers.Number, anchors));
            pairs = await NearPairs.ListAsync(tile, anchors, bounds, skin, peers);
        }

        await pairs.FollowAsync(sensing, peers);
        if (!sensing.Frozen)
            Find(pairs);
        foreach (ref var touch in CollectionsMarshal.AsSpan(touches))
            Press(ref touch, pairs, sensing);
    }

    public void Add(NodeField target, double gain, Zones zones)
    {
        foreach (ref readonly var touch in CollectionsMarshal.AsSpan(touches))
        {
            if (zones == Zones.All || zones == tile.Layout.ZoneOf(touch.Pair.Index))
                target[touch.Pair.Index] += gain / tile.Density(touch.Pair.Index) * touch.Force;
        }
    }

    public void Commit()
    {
        kept.Clear();
        foreach (var touch in friction > 0 ? touches : [])
            kept[(touch.Pair.Index, touch.Pair.Name)] = touch.Grip.Force;
    }

    /// <summary>Each end has half of a spring's.</summary>
    public IEnumerable<double> Energies() => touches.Select(touch => stiffness * Math.Pow(touch.Pair.Reach - touch.Apart.Length(), 2) / 4);

    public IEnumerable<(Symmetric Stress, int Kind)> Stresses() =>
        touches.Select(touch =>
            (0.5 * touch.Force.Dot(touch.Apart) * Symmetric.Outer(touch.Apart.Normalised()), tile.PartOf(touch.Pair.Index)!.Kind)
        );

    public IEnumerable<Support> Supports() => touches.Select(touch => new Support(touch.Pair.Index, touch.Apart.Normalised(), stiffness));

    public IEnumerable<Memo> Memos() =>
        [
            new(MemoKind.Listing, default, nextListing, new(skin, 0)),
            .. anchors.Select(anchor => new Memo(MemoKind.Anchor, tile.Layout.Node(anchor.Key), 0, anchor.Value)),
            .. kept.Select(grip => new Memo(MemoKind.PairGrip, tile.Layout.Node(grip.Key.Index), grip.Key.Other, grip.Value)),
        ];

    public void Recall(Memo memo)
    {
        if (memo.Kind == MemoKind.Listing)
            (nextListing, skin) = ((int)memo.Number, memo.Value.X);
        else if (memo.Kind == MemoKind.Anchor && tile.Layout.Owned.Contains(memo.Node))
            anchors[tile.Layout.Index(memo.Node)] = memo.Value;
        else if (memo.Kind == MemoKind.PairGrip && tile.Layout.Owned.Contains(memo.Node))
            kept[(tile.Layout.Index(memo.Node), memo.Number)] = memo.Value;
    }

    private async ValueTask<bool> HasDriftedAsync(NodeField at, Peers peers) =>
        skin == 0
        || (await peers.MaxAsync(anchors.Select(anchor => (at[anchor.Key] - anchor.Value).Length()).DefaultIfEmpty().Max()))[0] > skin / 2;

    /// <summary>
    /// Notes where the exposed nodes are, and how much further apart than touching two may be to be listed. If pairs were listed last
    /// time, it returns the <see cref="NearPairs.Bounds"/> of all tiles, which then share one sum with the extremes.
    /// </summary>
    private async ValueTask<double[]?> AnchorAsync(Sensing sensing, bool byClock, Peers peers)
    {
        const int Count = 7;
        bool wasListed = skin > 0;
        Anchor(sensing.At, wasListed);
        double[] extremes = await peers.ReduceAsync(
            [.. Extremes(sensing), .. NearPairs.Bounds(tile, peers.Number, anchors)],
            (first, second) => [.. first[..Count].Zip(second, Math.Max), .. first[Count..], .. second[Count..]]
        );
        double move = byClock ? extremes[6] : 0,
            spread = Vector3D.Of(axis => Math.Max(0, extremes[axis] + extremes[3 + axis])).Length();
        int period = (int)Math.Clamp(0.1 * spacing / move, LeastPeriod, GreatestPeriod);
        nextListing = tile.Step + (byClock ? period : 1);
        skin = byClock ? Math.Min(2 * spacing, 0.1 * spacing + 3 * period * move) : 0.4 * spacing;

        // The cell's strain brings two nodes nearer by as much as it shortens the line between them at rest.
        skin += Enumerable.Range(0, 3).Sum(row => tile.Cell.Strain.Row(row).Abs().Sum()) * (spread + 2 * spacing);
        skin = spread + (byClock ? skin : 0) < NearPairs.Slack * spacing ? 0 : skin;
        if (wasListed != skin > 0)
            Anchor(sensing.At, skin > 0);
        pairs = null;
        return wasListed ? extremes[Count..] : null;
    }

    private void Anchor(NodeField at, bool any)
    {
        anchors.Clear();
        anchors.EnsureCapacity(any ? exposed.Count : 0);
        foreach (int index in any ? exposed : [])
            anchors[index] = at[index];
    }

    /// <summary>
    /// Of the exposed nodes: the greatest displacement along each axis and against it, and the greatest move in the step.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Extremes(Sensing sensing)
    {
        Vector3D high = new(double.MinValue, double.MinValue, double.MinValue),
            low = -1 * high;
        double move = 0;
        foreach (int index in exposed)
        {
            Vector3D at = sensing.At[index],
                step = sensing.At[index] - sensing.Before[index];
            (low, high, move) = (Vector3D.Min(low, at), Vector3D.Max(high, at), Math.Max(move, step.Dot(step)));
        }

        return [high.X, high.Y, high.Z, -low.X, -low.Y, -low.Z, Math.Sqrt(move)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Find(NearPairs near)
    {
        touches.Clear();
        foreach (ref readonly var pair in near.All)
        {
            if (near.Apart(pair) is var apart && apart.Dot(apart) < pair.Reach * pair.Reach && apart != default)
                touches.Add(new Touch { Pair = pair, Grip = new Grip { Kept = kept.GetValueOrDefault((pair.Index, pair.Name)) } });
        }
    }

    private void Press(ref Touch touch, NearPairs near, Sensing sensing)
    {
        touch.Apart = near.Apart(touch.Pair);
        Vector3D normal = touch.Apart.Normalised(),
            move = near.Parting(touch.Pair);
        double push = stiffness * (touch.Pair.Reach - touch.Apart.Length() - sensing.Viscosity * move.Dot(normal));
        push = sensing.Frozen ? push : Math.Max(0, push);
        touch.Force = (friction > 0 ? touch.Grip.Rub(normal, stiffness * move, friction * push, sensing) : default) - push * normal;
    }

    private struct Touch
    {
        public NearPair Pair;
        public Vector3D Apart,
            Force;
        public Grip Grip;
    }
}
