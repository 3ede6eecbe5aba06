using Peridot.Formats.Text;
using Peridot.Formats.Units;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;

namespace Peridot.Experiments;

/// <summary>
/// Finds two loads that prescribe different motions for the same nodes. Where they only meet in a corner, or agree, the later one holds
/// those nodes and takes their reaction.
/// </summary>
internal static class LoadConflicts
{
    private const int ComparedNodes = 200,
        ComparedTimes = 64;

    /// <summary>The first conflict; null if there is none.</summary>
    public static string? Find(PredictionSpec spec, UnitStyle units)
    {
        LoadSpec[] held = [.. spec.Loads.Where(load => load is { Drive: Drive.Displacement or Drive.Velocity, Normal: null, Tool: null })];
        var conflicts =
            from later in Enumerable.Range(0, held.Length)
            from earlier in Enumerable.Range(0, later)
            let shared = Shared(spec.Specimen, held[earlier].Place, held[later].Place)
            where shared.Length > 0 && !IsCorner(spec.Specimen, held[earlier].Place, held[later].Place, shared)
            from axis in Enumerable.Range(0, spec.Grid.Dimensions)
            from node in shared.Where((_, k) => k % (1 + shared.Length / ComparedNodes) == 0)
            let at = spec.Grid.Position(node)
            where Differ(spec, held[earlier], held[later], axis, at)
            select $"has two loads, {Fields.Quote(held[earlier].Name)} and {Fields.Quote(held[later].Name)}, that prescribe different motions along {"xyz"[axis]} "
                + $"for the same nodes, as at {Numbers.Point(at / units.Length, spec.Grid.Dimensions)}. "
                + "Make that component \"free\" in one of them, or part their places";
        return conflicts.FirstOrDefault();
    }

    private static Node[] Shared(Specimen specimen, Place first, Place second) =>
        [
            .. first
                .Nodes(specimen, second.Bounds(specimen.Grid))
                .Where(node => second.Region?.Contains(specimen.Grid.Position(node)) != false),
        ];

    /// <summary>
    /// Two edges that are square to each other meet in a corner. So do any two places whose overlap is a small part of each, and no
    /// longer either way than they are thick.
    /// </summary>
    private static bool IsCorner(Specimen specimen, Place first, Place second, Node[] shared)
    {
        if (first.Edge is { } one && second.Edge is { } other && one.Axis() != other.Axis())
            return true;

        int[] Sides(Node[] nodes) =>
            [.. Enumerable.Range(0, specimen.Grid.Dimensions).Select(axis => nodes.DistinctBy(node => node[axis]).Count())];
        Node[][] places = [[.. first.Nodes(specimen, specimen.Grid.Box)], [.. second.Nodes(specimen, specimen.Grid.Box)]];
        return places.All(nodes => 2 * shared.Length <= nodes.Length)
            && Sides(shared).Order().Zip(places.Select(nodes => Sides(nodes).Min()).Order()).All(side => side.First <= side.Second);
    }

    private static bool Differ(PredictionSpec spec, LoadSpec first, LoadSpec second, int axis, Vector3D at)
    {
        SignalSpec? Component(SignalSet? signals) => signals?[axis];
        if (Component(first.Signals) is not { } one || Component(second.Signals) is not { } other)
            return false;
        double[] times =
        [
            .. Enumerable
                .Range(0, ComparedTimes + 1)
                .Select(k => k * spec.End / ComparedTimes)
                .Concat(
                    one.Stops.Concat(other.Stops).Where(time => time > 0 && time < spec.End)
                )
                .Order(),
        ];
        double[] Path(Drive drive, Signal signal)
        {
            double reached = Component(spec.InitialDisplacement)?.Compile()(at, 0) ?? 0;
            var spans = times.Zip(times.Skip(1), (from, to) => (Middle: (from + to) / 2, Length: to - from, End: to));
            return
            [
                .. spans.Select(span =>
                    signal(at, span.Middle) == Condition.Free || signal(at, span.End) == Condition.Free ? double.NaN
                    : drive == Drive.Displacement ? signal(at, span.End)
                    : reached += span.Length * signal(at, span.Middle)
                ),
            ];
        }

        // A velocity is integrated only roughly.
        double[] path = Path(first.Drive, one.Compile()),
            otherPath = Path(second.Drive, other.Compile());
        double tolerance =
            (first.Drive == second.Drive ? 1e-6 : 1e-2) * path.Concat(otherPath).Append(0).Where(double.IsFinite).Max(Math.Abs);
        return path.Zip(otherPath).Any(pair => Math.Abs(pair.First - pair.Second) > tolerance);
    }
}
