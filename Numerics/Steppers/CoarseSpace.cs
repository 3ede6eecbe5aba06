using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Laws;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Steppers;

/// <summary>
/// The rigid motions of a tile's <see cref="Clusters"/>, and the stiffness that the bonds' springs give them. Every tile solves for all of
/// them. That takes out the long waves, for which an iteration would otherwise need as many rounds as the body is long.
/// </summary>
internal sealed class CoarseSpace
{
    private readonly Tile tile;
    private readonly Workers workers;
    private readonly Clusters clusters;

    /// <summary>From each node's cluster's origin to it, in sides of a block.</summary>
    private readonly NodeField arms;
    private readonly double side;
    private readonly int modes;
    private Skyline? matrix;

    private CoarseSpace(Tile tile, Workers workers, Clusters clusters, int nodes, NodeField arms)
    {
        (this.tile, this.workers, this.clusters, this.arms) = (tile, workers, clusters, arms);
        side = nodes * tile.Problem.Grid.MeanSpacing;
        modes = Modes(tile.Problem.Grid);
        Bound = 64 * Math.Pow(nodes, tile.Problem.Grid.Dimensions);
    }

    /// <summary>Of the sum over a cluster of values up to 1, times any two arms.</summary>
    private double Bound { get; }

    /// <param name="at">The displacement.</param>
    /// <param name="arms">A field that it may keep.</param>
    /// <param name="ground">The stiffness that holds a slot's node every way.</param>
    public static async ValueTask<CoarseSpace> BuildAsync(
        Tile tile,
        NodeField at,
        NodeField arms,
        Func<int, double> ground,
        double greatestGround,
        IEnumerable<Support> supports,
        Workers workers,
        Peers peers
    )
    {
        var grid = tile.Problem.Grid;
        int nodes = Clusters.Side(grid, tile.Stencil.Bonds.Length, Modes(grid));
        var space = new CoarseSpace(tile, workers, await Clusters.FindAsync(tile, nodes, at, arms, workers, peers), nodes, arms);
        var held = supports
            .AggregateBy(
                support => support.Index,
                default(Symmetric),
                (sum, support) => sum + support.Stiffness * Symmetric.Outer(support.Normal)
            )
            .ToDictionary();
        double stiffest = tile
            .Parts.Select(part => 2 * Diagonal(part))
            .Concat(held.Values.Select(tensor => tensor.Diagonal().Sum()))
            .DefaultIfEmpty()
            .Max();
        double large = FieldAlgebra.Rounder(space.Bound * ((await peers.MaxAsync(stiffest))[0] + greatestGround));
        HashSet<int> closed = [.. tile.Contact?.Closed() ?? []];
        arms.Clear();
        var shares = new Dictionary<Link, double[]>[workers.Count];
        workers.For(shares.Length, share => shares[share] = space.Assemble(share, at, new(ground, held, closed, large)));
        space.Factor(
            await peers.GatherAsync([.. shares.SelectMany(links => links).SelectMany(link => link.Key.Values().Concat(link.Value))])
        );
        return space;
    }

    /// <summary>About the force density per length that a node of a part's bulk takes to move alone.</summary>
    public static double Diagonal(Part part) =>
        part.Stencil.Bonds.Select((bond, b) => (2 * part.Stencil.Stiffness[b] + 4 * part.Stencil.Gradient[b]) / bond.Dot(bond)).Sum()
        / part.Stencil.Dimensions;

    /// <summary>Adds the rigid motions under which the springs would balance a load.</summary>
    /// <param name="greatest">No component of the load is greater.</param>
    public async ValueTask AddAsync(NodeField load, double greatest, NodeField motion, Peers peers)
    {
        var shares = new double[workers.Count][];
        workers.For(shares.Length, share => shares[share] = Restrict(share, load, FieldAlgebra.Rounder(Bound * greatest)));
        double[] values = [.. await peers.ReduceAsync(Dense.Sum(shares), (first, second) => Dense.Sum([first, second]))];
        matrix!.Solve(values);
        workers.For(shares.Length, share => Prolong(share, values, motion));
    }

    private static int Modes(Grid grid) => grid.IsSolid ? 6 : 3;

    /// <summary>How a point at an arm moves in a mode. A sheet's are the first three.</summary>
    private static Vector3D Motion(int mode, Vector3D arm) =>
        mode switch
        {
            0 => new(1, 0),
            1 => new(0, 1),
            2 => new(-arm.Y, arm.X),
            3 => new(0, 0, 1),
            4 => new(0, -arm.Z, arm.Y),
            _ => new(arm.Z, 0, -arm.X),
        };

    /// <summary>The lines of the tile that one thread takes.</summary>
    private (int From, int To) Lines(int share) =>
        ((int)((long)tile.Layout.Owned.Lines * share / workers.Count), (int)((long)tile.Layout.Owned.Lines * (share + 1) / workers.Count));

    /// <summary>
    /// A bond lies along the line through its ends, so it stretches as the motions of their two clusters differ at either end. Each link
    /// gets the stiffness against that difference, in the modes of its first cluster.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Dictionary<Link, double[]> Assemble(int share, NodeField at, Holding holding)
    {
        var (layout, grid, of) = (tile.Layout, tile.Problem.Grid, clusters.Of);
        Dictionary<Link, double[]> links = [];
        List<(Link Link, Symmetric Tensor)> near = [];
        Span<Vector3D> motions = stackalloc Vector3D[modes];
        bool periodic = grid.Periodic != Axes.None;
        for (var (line, last) = Lines(share); line < last; line++)
        {
            for (var node = layout.Owned.Line(line); node.Column < layout.Owned.Right; node += Offset.Along(0))
            {
                int index = layout.Index(node);
                if (tile.PartOf(index) is not { } part)
                    continue;
                var (stencil, local, own) = (part.Stencil, part.Layout.Index(node), of[index]);
                bool whole = holding.Closed.Contains(index);
                near.Clear();
                near.Add(
                    (
                        new Link(own, -1, default),
                        holding.Ground(index) * new Symmetric(1, 0, 1, 0, 0, 1) + holding.Supports.GetValueOrDefault(index)
                    )
                );
                for (int b = 0; b < stencil.Offsets.Length; b++)
                {
                    int far = index + layout.Step(stencil.Offsets[b]);
                    var image = periodic ? node + stencil.Offsets[b] - grid.Wrap(node + stencil.Offsets[b]) : default;

                    // Within a phase, one end stands for both.
                    bool alike = part.Seams is null || tile.PartOf(far) == part;
                    if ((alike && !stencil.Offsets[b].IsForward) || of[far] < 0 || (of[far] == own && image == default))
                        continue;
                    double left = whole ? Math.Max(0.3, part.Bonds.Strength(local, b)) : part.Bonds.Strength(local, b);
                    if (left == 0)
                        continue;
                    var bond = stencil.Bonds[b] + (at[far] - at[index]);
                    var link = new Link(own, of[far], image);
                    int k = 1;
                    for (; k < near.Count && near[k].Link != link; k++) { }
                    if (k == near.Count)
                        near.Add((link, default));
                    CollectionsMarshal.AsSpan(near)[k].Tensor +=
                        (alike ? 2 : 1)
                        * left
                        * (stencil.Stiffness[b] + stencil.Gradient[b])
                        / (stencil.Bonds[b].Dot(stencil.Bonds[b]) * bond.Dot(bond))
                        * Symmetric.Outer(bond);
                }

                var arm = arms[index] = (grid.Position(node) + at[index] - clusters.Origins[own]) / side;
                for (int mode = 0; mode < modes; mode++)
                    motions[mode] = Motion(mode, arm);
                foreach (var (link, tensor) in CollectionsMarshal.AsSpan(near))
                {
                    double[] sums = CollectionsMarshal.GetValueRefOrAddDefault(links, link, out _) ??= new double[modes * modes];
                    for (int row = 0; row < modes; row++)
                    {
                        var force = tensor * motions[row];
                        for (int column = 0; column <= row; column++)
                            sums[row * modes + column] += holding.Large + force.Dot(motions[column]) - holding.Large;
                    }
                }
            }
        }

        return links;
    }

    /// <param name="gathered">The links of all tiles, each followed by its matrix.</param>
    private void Factor(double[] gathered)
    {
        (Link Link, double[] Sums)[] links =
        [
            .. gathered
                .Chunk(5 + modes * modes)
                .GroupBy(Link.Of, row => row[5..], (link, parts) => (link, Dense.Sum(parts)))
                .OrderBy(one => (one.link.First, one.link.Second, one.link.Image.Across, one.link.Image.Up, one.link.Image.Deep)),
        ];
        int[] lowest = [.. Enumerable.Range(0, clusters.Origins.Length)];
        foreach (var ((first, second, _), _) in links.Where(one => one.Link.Second >= 0))
            lowest[Math.Max(first, second)] = Math.Min(lowest[Math.Max(first, second)], Math.Min(first, second));
        matrix = new Skyline([.. lowest.SelectMany(cluster => Enumerable.Repeat(modes * cluster, modes))]);
        foreach (var (link, sums) in links)
            Add(link, sums);
        matrix.Factor();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(Link link, double[] sums)
    {
        // Each unknown of the two clusters, as a difference in the modes of the first.
        var (first, second, image) = link;
        int count = second < 0 ? modes : 2 * modes;
        var arm = second < 0 ? default : (clusters.Origins[first] - clusters.Origins[second] - image.On(tile.Problem.Grid.Spacing)) / side;
        Span<double> ways = stackalloc double[count * modes],
            forces = stackalloc double[modes];
        for (int k = 0; k < count; k++)
        {
            ways[k * modes + k % modes] = k < modes ? -1 : 1;
            for (int axis = 0; k >= modes && axis < tile.Problem.Grid.Dimensions; axis++)
                ways[k * modes + (axis == 2 ? 3 : axis)] = Motion(k - modes, arm)[axis];
        }

        int Unknown(int k) => k < modes ? modes * first + k : modes * second + k - modes;
        for (int k = 0; k < count; k++)
        {
            forces.Clear();
            for (int entry = 0; entry < sums.Length; entry++)
                forces[entry / modes] +=
                    sums[Math.Max(entry / modes, entry % modes) * modes + Math.Min(entry / modes, entry % modes)]
                    * ways[k * modes + entry % modes];
            for (int other = 0; other < count; other++)
                matrix!.Add(Unknown(k), Unknown(other), Dense.Dot(forces, ways[(other * modes)..]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe double[] Restrict(int share, NodeField load, double large)
    {
        var (owned, of) = (tile.Layout.Owned, clusters.Of);
        var sums = new double[modes * clusters.Origins.Length];
        Moves force = Moves.Of(load, 0),
            arm = Moves.Of(arms, 0);
        bool solid = modes > 3;
        for (var (line, last) = Lines(share); line < last; line++)
        {
            for (int k = tile.Layout.Index(owned.Line(line)), end = k + owned.Width; k < end;)
            {
                int cluster = of[k];
                double x = 0,
                    y = 0,
                    z = 0,
                    aboutX = 0,
                    aboutY = 0,
                    aboutZ = 0;
                for (; k < end && of[k] == cluster; k++)
                {
                    x += large + force.X[k] - large;
                    y += large + force.Y[k] - large;
                    aboutZ += large + (arm.X[k] * force.Y[k] - arm.Y[k] * force.X[k]) - large;
                    if (!solid)
                        continue;
                    z += large + force.Z[k] - large;
                    aboutX += large + (arm.Y[k] * force.Z[k] - arm.Z[k] * force.Y[k]) - large;
                    aboutY += large + (arm.Z[k] * force.X[k] - arm.X[k] * force.Z[k]) - large;
                }

                ReadOnlySpan<double> parts = [x, y, aboutZ, z, aboutX, aboutY];
                for (int mode = 0; cluster >= 0 && mode < modes; mode++)
                    sums[modes * cluster + mode] += parts[mode];
            }
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Prolong(int share, double[] values, NodeField motion)
    {
        var (owned, of) = (tile.Layout.Owned, clusters.Of);
        Moves move = Moves.Of(motion, 0),
            arm = Moves.Of(arms, 0);
        bool solid = modes > 3;
        for (var (line, last) = Lines(share); line < last; line++)
        {
            for (int k = tile.Layout.Index(owned.Line(line)), end = k + owned.Width; k < end; k++)
            {
                if (modes * of[k] is not (>= 0 and var own))
                    continue;
                move.X[k] += values[own] - values[own + 2] * arm.Y[k];
                move.Y[k] += values[own + 1] + values[own + 2] * arm.X[k];
                if (!solid)
                    continue;
                move.X[k] += values[own + 5] * arm.Z[k];
                move.Y[k] -= values[own + 4] * arm.Z[k];
                move.Z[k] += values[own + 3] + values[own + 4] * arm.Y[k] - values[own + 5] * arm.X[k];
            }
        }
    }

    /// <param name="Second">−1 for the ground.</param>
    /// <param name="Image">The shift of the second's periodic image.</param>
    private readonly record struct Link(int First, int Second, Offset Image)
    {
        public static Link Of(double[] row) => new((int)row[0], (int)row[1], new((int)row[2], (int)row[3], (int)row[4]));

        public double[] Values() => [First, Second, Image.Across, Image.Up, Image.Deep];
    }

    /// <param name="Large">The <see cref="FieldAlgebra.Rounder"/> of every term.</param>
    private sealed record Holding(Func<int, double> Ground, Dictionary<int, Symmetric> Supports, HashSet<int> Closed, double Large);
}
