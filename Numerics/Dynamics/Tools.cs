using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Dynamics;

/// <summary>
/// A problem's tools as they act on a tile's exposed nodes, each of which reaches to the sides of its cell. An explicit step moves the
/// nodes out of them, which limits no step and adds no energy. Other steps hold them out by stiff springs.
/// </summary>
internal sealed class Tools
{
    /// <summary>k Δt²/ρ at the stable step. Such a spring gives as much as a third of a cell of the material does.</summary>
    private const double Stiffness = 12;

    private readonly Tile tile;
    private readonly HashSet<int> exposed;
    private readonly Body[] bodies;
    private readonly Dictionary<(int Index, int Tool), Vector3D> kept = [];
    private readonly List<Touch> touches = [];
    private readonly double spring;

    public Tools(Tile tile, HashSet<int> exposed)
    {
        (this.tile, this.exposed) = (tile, exposed);
        bodies =
        [
            .. from one in tile.Problem.Conditions.Index()
            where one.Item.Tool is not null
            select new Body(one.Index, one.Item, one.Item.Tool!) { Earlier = -tile.Schedule.TimeStep * one.Item.Tool!.Velocity },
        ];
        spring = bodies.Length > 0 ? Stiffness / Math.Pow(tile.Problem.StableStep(), 2) : 0;
    }

    public bool Exist => bodies.Length > 0;

    public bool Rub => touches.Any(touch => touch.Body.Tool.Friction > 0);

    /// <summary>Moves the tools through an explicit step, and the nodes out of them.</summary>
    /// <param name="gain">The step's move for a unit of acceleration.</param>
    public async ValueTask ProjectAsync(NodeField next, double gain, Peers peers)
    {
        double step = tile.Schedule.TimeStep,
            volume = tile.Problem.Grid.CellVolume(tile.Problem.Thickness),
            ownGain = step * step / (tile.Step == 0 ? 2 : 1);
        touches.Clear();
        foreach (var body in bodies)
        {
            var free = Aim(body, tile.Time, step);
            if (body.Tool.Mass is { } mass)
            {
                var pushed = Vector3D.Of(axis =>
                    body.Load is { Drive: Drive.BodyForce } load
                    && load[axis]?.Invoke(default, tile.Time) is { } force and not Condition.Free
                        ? force
                        : 0
                );
                body.Aim += free.Times(body.Shift - body.Earlier + ownGain / mass * pushed);
            }

            // A light body gives way to the nodes as they do to it.
            var coasted = body.Aim;
            if (body.Tool.Mass is { } own)
            {
                var hits = Hits(body, next).Select(hit => (hit.Normal, hit.Overlap, Mass: volume * tile.Density(hit.Index))).ToArray();
                double[] sums = await peers.SumAsync([
                    .. Sums(hits.Select(hit => hit.Mass * hit.Overlap * hit.Normal)),
                    .. Sums(hits.Select(hit => hit.Mass * hit.Normal.Times(hit.Normal))),
                ]);
                body.Aim -= free.Times(Vector3D.Of(axis => sums[axis] / (own + sums[3 + axis])));
            }

            List<Vector3D> forces = [];
            foreach (var (index, normal, overlap) in Hits(body, next))
            {
                var slide = next[index] - tile.Current[index] - (body.Aim - body.Shift);
                var push = overlap * normal + new Grip().Rub(normal, -1 * slide, body.Tool.Friction * overlap);
                next[index] += push;
                forces.Add(volume * tile.Density(index) / gain * push);
            }

            if (body.Tool.Mass is { } moved && await peers.SumAsync(Sums(forces)) is var total)
                body.Aim = coasted - ownGain / moved * free.Times(Vector3D.Of(axis => total[axis]));
            var way = (tile.Step == 0 ? 0.25 : 0.5) * (body.Aim - body.Earlier);
            tile.Conditions.Report(body.Number, Sums(forces), new(forces.Select(way.Dot)));
            (body.Earlier, body.Shift) = (body.Shift, body.Aim);
        }
    }

    /// <summary>Puts the tools where they are at the end of a step that is solved for.</summary>
    public void Aim(double time, double length) => Array.ForEach(bodies, body => Aim(body, time, length));

    /// <summary>Adds the springs' f/ρ to a field.</summary>
    public void Press(Sensing sensing, NodeField target)
    {
        if (!sensing.Frozen)
        {
            touches.Clear();
            touches.AddRange(
                from body in bodies
                from hit in Hits(body, sensing.At, margin: 1e-9)
                select new Touch
                {
                    Body = body,
                    Index = hit.Index,
                    Grip = new Grip { Kept = kept.GetValueOrDefault((hit.Index, body.Number)) },
                }
            );
        }

        foreach (ref var touch in CollectionsMarshal.AsSpan(touches))
        {
            var (body, index) = (touch.Body, touch.Index);
            (touch.Normal, touch.Overlap) = Overlap(body, sensing.At, index);
            touch.Push = spring * touch.Overlap * touch.Normal;

            // A body would slide off round tools without friction. This holds it for one step, by 3 times its slip over their radius.
            var slide = sensing.At[index] - sensing.Before[index] - (body.Aim - body.Shift);
            touch.Push -= 3 * spring * touch.Overlap * body.Tool.Curvature * (slide - slide.Dot(touch.Normal) * touch.Normal);
            if (body.Tool.Friction > 0)
                touch.Push += touch.Grip.Rub(touch.Normal, -spring * slide, body.Tool.Friction * spring * touch.Overlap, sensing);
            target[index] += touch.Push;
        }
    }

    /// <summary>Ends such a step with the forces that were last found.</summary>
    /// <param name="working">Whether their work is booked.</param>
    public void Commit(bool working)
    {
        double volume = tile.Problem.Grid.CellVolume(tile.Problem.Thickness);
        kept.Clear();
        foreach (var touch in touches.Where(touch => touch.Body.Tool.Friction > 0))
            kept[(touch.Index, touch.Body.Number)] = touch.Grip.Force;
        foreach (var body in bodies)
        {
            Vector3D[] forces =
            [
                .. touches.Where(touch => touch.Body == body).Select(touch => volume * tile.Density(touch.Index) * touch.Push),
            ];
            var way = working ? 0.5 * (body.Aim - body.Shift) : default;
            tile.Conditions.Report(body.Number, Sums(forces), new(forces.Concat(body.Forces).Select(way.Dot)));
            (body.Earlier, body.Shift, body.Forces) = (body.Earlier + body.Aim - body.Shift, body.Aim, forces);
        }
    }

    public IEnumerable<double> Energies() =>
        touches.Select(touch => tile.Density(touch.Index) * spring * touch.Overlap * touch.Overlap / 2);

    public IEnumerable<Support> Supports(double firmness)
    {
        foreach (var touch in touches)
        {
            double stiffness = spring * tile.Density(touch.Index),
                along = touch.Grip.Stiffness(firmness);
            if (along < 1)
                yield return new Support(touch.Index, touch.Normal, (1 - along) * stiffness);
            foreach (var step in along > 0 ? tile.Problem.Grid.Steps() : [])
                yield return new Support(touch.Index, step.Unit, along * stiffness);
        }
    }

    public IEnumerable<Memo> Memos() =>
        [
            .. bodies.Select(body => new Memo(MemoKind.Shift, default, body.Number, body.Shift)),
            .. bodies.Select(body => new Memo(MemoKind.EarlierShift, default, body.Number, body.Earlier)),
            .. kept.Select(grip => new Memo(MemoKind.ToolGrip, tile.Layout.Node(grip.Key.Index), grip.Key.Tool, grip.Value)),
        ];

    public void Recall(Memo memo)
    {
        var body = bodies.FirstOrDefault(body => body.Number == memo.Number);
        if (memo.Kind == MemoKind.Shift)
            body!.Aim = body.Shift = memo.Value;
        else if (memo.Kind == MemoKind.EarlierShift)
            body!.Earlier = memo.Value;
        else if (memo.Kind == MemoKind.ToolGrip && tile.Layout.Owned.Contains(memo.Node))
            kept[(tile.Layout.Index(memo.Node), body!.Number)] = memo.Value;
    }

    private static ExactSum[] Sums(IEnumerable<Vector3D> vectors) =>
        [.. Enumerable.Range(0, 3).Select(axis => new ExactSum(vectors.Select(vector => vector[axis])))];

    /// <summary>Returns 1 along each axis on which nothing is prescribed.</summary>
    private static Vector3D Aim(Body body, double time, double length)
    {
        var load = body.Load;
        double?[] given =
        [
            .. from axis in Enumerable.Range(0, 3)
            let value = load.Constrains ? load[axis]?.Invoke(default, time + (load.Drive == Drive.Velocity ? length / 2 : length)) : null
            select value is null or Condition.Free ? null : load.Drive == Drive.Velocity ? body.Shift[axis] + length * value : value,
        ];
        body.Aim = Vector3D.Of(axis => given[axis] ?? body.Shift[axis]);
        return Vector3D.Of(axis => given[axis] is null ? 1 : 0);
    }

    /// <param name="margin">The part of a cell by which a node may fall short of touching.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<(int Index, Vector3D Normal, double Overlap)> Hits(Body body, NodeField at, double margin = 0)
    {
        List<(int, Vector3D, double)> hits = [];
        foreach (int index in exposed)
        {
            if (Overlap(body, at, index) is var (normal, overlap) && overlap > -margin * tile.Problem.Grid.Spacing.X)
                hits.Add((index, normal, overlap));
        }

        return hits;
    }

    private (Vector3D Normal, double Overlap) Overlap(Body body, NodeField at, int index)
    {
        var spacing = tile.Problem.Grid.Spacing;
        var (distance, normal) = body.Tool.From(tile.Position(index) + (tile.Moved(at, index) - body.Aim), 4 * spacing.X);
        return (normal, normal.Times(spacing).Length() / 2 - distance);
    }

    private sealed class Body(int number, Condition load, Tool tool)
    {
        public int Number => number;

        public Condition Load => load;

        public Tool Tool => tool;

        /// <summary>How far it has moved at the start of the step.</summary>
        public Vector3D Shift { get; set; }

        /// <summary>The same one step earlier.</summary>
        public Vector3D Earlier { get; set; }

        /// <summary>The same at the step's end.</summary>
        public Vector3D Aim { get; set; }

        /// <summary>On each node, at the start of a step that is solved for.</summary>
        public Vector3D[] Forces { get; set; } = [];
    }

    private struct Touch
    {
        public Body Body;
        public int Index;
        public double Overlap;
        public Vector3D Normal,
            Push;
        public Grip Grip;
    }
}
