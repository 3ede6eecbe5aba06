using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Dynamics;

/// <summary>Shares the nodes of a composite's tile among its parts.</summary>
internal static class Phasing
{
    /// <summary>The phase of each slot; −1 in a void.</summary>
    public static int[] Phases(Tile tile, Workers workers)
    {
        var (layout, grid) = (tile.Layout, tile.Problem.Grid);
        var phases = new int[layout.Length];
        Array.Fill(phases, -1);
        workers.For(layout.Haloed.Lines, line =>
        {
            for (var node = layout.Haloed.Line(line); node.Column < layout.Haloed.Right; node += Offset.Along(0))
                phases[layout.Index(node)] = tile.Specimen.Holds(node)
                    ? tile.Problem.Composite!.PhaseAt(grid.Position(grid.Wrap(node)))
                    : -1;
        });
        return phases;
    }

    /// <summary>The part of each phase; null for one that acts on none of the tile's nodes.</summary>
    public static Part?[] Parts(Tile tile, int[] phases, KernelWidth width, Workers workers)
    {
        var (layout, problem) = (tile.Layout, tile.Problem);
        var composite = problem.Composite!;
        var bounds = new NodeBox?[composite.Phases.Count];
        foreach (var node in layout.Bonded.Nodes())
        {
            if (phases[layout.Index(node)] is >= 0 and var phase)
                bounds[phase] = bounds[phase]?.Including(node) ?? NodeBox.Of(node);
        }

        var parts = new Part?[bounds.Length];
        workers.For(parts.Length, phase =>
        {
            if (bounds[phase] is not { } box)
                return;
            var law = problem.Law(composite.Phases[phase].Material);
            if (box.Grow(problem.Grid.Reach(law.Reach)).Intersect(layout.Owned) is not { IsEmpty: false } owned)
                return;
            var own = new TileLayout(problem.Grid, owned, law.Reach);
            var fields = new PartFields(layout, own);
            var ones = new NodeArray(own.Stride);
            ones.Span.Fill(1);
            var part = parts[phase] = new Part(problem, phase, law, own, ones, width, () => fields.Start) { Fields = fields };
            int PhaseOf(int index) => own.Node(index) is var node && own.Haloed.Contains(node) ? phases[layout.Index(node)] : -1;
            part.Members = tile.Lay(part, workers);
            for (int index = 0; parts.Length > 1 && index < own.Length; index++)
                part.Members[index] = part.Members[index] && PhaseOf(index) == phase;
            part.Seams = parts.Length > 1 ? new Seams(part, composite, PhaseOf) : null;
        });
        return parts;
    }
}
