using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Dynamics;

/// <summary>A problem's loads and constraints on the nodes that one tile owns, with the forces they exert and the work they do.</summary>
internal sealed class NodeConditions
{
    private readonly Part[] parts;
    private readonly double[] scratch;
    private readonly double volume;
    private readonly int conditions;

    public NodeConditions(Problem problem, TileLayout layout, Func<int, double> density)
    {
        volume = problem.Grid.CellVolume(problem.Thickness);
        conditions = problem.Conditions.Count;
        List<Part> all = [];
        foreach (var (number, condition) in problem.Conditions.Index())
        {
            var (drive, place, _, _, _) = condition;
            Target[] targets =
            [
                .. from node in place.Nodes(problem.Specimen, layout.Owned)
                let index = layout.Index(node)
                let scale = drive == Drive.Traction ? place.Exposure(problem.Specimen, node) : 1
                where scale > 0
                select new Target
                {
                    Index = index,
                    Position = problem.Grid.Position(node),
                    Scale = scale,
                    Density = density(index),
                },
            ];
            all.AddRange(
                from axis in Enumerable.Range(0, problem.Grid.Dimensions)
                let signal = condition[axis]
                where signal is not null
                select new Part(number, drive, axis, signal, [.. targets])
            );
        }

        // A component that several conditions prescribe follows the last of them, which alone takes its reaction.
        HashSet<(int Axis, int Index)> held = [];
        for (int k = all.Count - 1; k >= 0 && problem.Conventions.OneHolder; k--)
        {
            var part = all[k];
            if (part.Constrains)
                all[k] = part with { Targets = [.. part.Targets.Where(target => held.Add((part.Axis, target.Index)))] };
        }

        scratch = new double[all.Select(part => part.Targets.Length).DefaultIfEmpty().Max()];

        // Constraints come last, so that they override loads.
        parts = [.. all.OrderBy(part => part.Constrains)];
    }

    /// <summary>The work done since this tile was made.</summary>
    public ExactSum Work() => new(parts.SelectMany(part => part.Targets).Select(target => target.Work));

    /// <summary>The components that are prescribed.</summary>
    public IEnumerable<(int Axis, int Index)> Constrained() =>
        parts.Where(part => part.Constrains).SelectMany(part => part.Targets.Select(target => (part.Axis, target.Index)));

    /// <summary>The total force of each condition in the last step, along x, y and z; for a constraint, its reaction.</summary>
    public ExactSum[] Forces()
    {
        ExactSum[] totals = [.. Enumerable.Range(0, 3 * conditions).Select(_ => new ExactSum())];
        foreach (var part in parts)
        {
            for (int k = 0; k < part.Targets.Length; k++)
                scratch[k] = volume * part.Targets[k].Force;
            totals[3 * part.Condition + part.Axis].Consume(scratch.AsSpan(0, part.Targets.Length));
        }

        return totals;
    }

    /// <summary>The same as vectors, for a tile that is the whole grid.</summary>
    public Vector3D[] Resultants() => [.. Forces().Chunk(3).Select(parts => Vector3D.Of(axis => parts[axis].Value))];

    /// <summary>Notes the displacements from which the next step's work is measured.</summary>
    public void Mark(NodeField displacement)
    {
        foreach (var part in parts)
        {
            var values = displacement.Component(part.Axis);
            foreach (ref var target in part.Targets.AsSpan())
            {
                target.Mark = values[target.Index];
                target.EarlierForce = target.Force;
            }
        }
    }

    /// <summary>Adds gain · b/ρ to a field.</summary>
    public void Load(NodeField next, double gain, double time)
    {
        foreach (var part in parts)
        {
            var values = next.Component(part.Axis);
            foreach (ref var target in part.Constrains ? [] : part.Targets.AsSpan())
            {
                target.Force = target.Scale * part.Signal(target.Position, time);
                values[target.Index] += gain * target.Force / target.Density;
            }
        }
    }

    /// <summary>Sets the prescribed components for the step from <paramref name="time"/>, and notes the force that it takes.</summary>
    public void Constrain(NodeField current, NodeField next, double gain, double time, double timeStep)
    {
        foreach (var part in parts)
        {
            NodeArray now = current.Component(part.Axis),
                values = next.Component(part.Axis);
            foreach (ref var target in part.Constrains ? part.Targets.AsSpan() : [])
            {
                double wanted =
                    part.Drive == Drive.Displacement
                        ? part.Signal(target.Position, time + timeStep)
                        : now[target.Index] + timeStep * part.Signal(target.Position, time + timeStep / 2);
                target.Force = target.Density * (wanted - values[target.Index]) / gain;
                values[target.Index] = wanted;
            }
        }
    }

    /// <summary>Adds the work over the way from the mark: with some part of the last force and of the one before.</summary>
    public void AddWork(NodeField next, double lastPart, double earlierPart)
    {
        foreach (var part in parts)
        {
            var values = next.Component(part.Axis);
            foreach (ref var target in part.Targets.AsSpan())
                target.Work +=
                    volume * (lastPart * target.Force + earlierPart * target.EarlierForce) * (values[target.Index] - target.Mark);
        }
    }

    private sealed record Part(int Condition, Drive Drive, int Axis, Signal Signal, Target[] Targets)
    {
        public bool Constrains => Drive is Drive.Displacement or Drive.Velocity;
    }

    private struct Target
    {
        public int Index;
        public Vector3D Position;
        public double Scale,
            Density,
            Mark,
            Force,
            EarlierForce,
            Work;
    }
}
