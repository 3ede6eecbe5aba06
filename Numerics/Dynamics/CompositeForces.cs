using System.Runtime.CompilerServices;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Dynamics;

/// <summary>The sum of the forces of a tile's parts. A node adds them in the order of their phases, on any tiling.</summary>
/// <param name="forces">One for each part.</param>
/// <param name="overStep">Whether they are the means over a step from the tile's displacement.</param>
internal sealed class CompositeForces(Tile tile, NodeArray inverseDensity, BondForces[] forces, bool overStep)
    : BondForces(tile.Layout, inverseDensity)
{
    private const int Band = 16;

    public override int Apply(Update update, NodeField displacement, NodeField target, Workers workers)
    {
        var (parts, region) = (tile.Parts, Layout.Owned);
        int runaway = Bounded;
        void Find(int k, Workers own)
        {
            var fields = parts[k].Fields!;
            tile.View(parts[k], displacement, fields.Now);
            if (overStep)
                tile.View(parts[k], tile.Current, fields.Start);
            if (update.Damage)
                parts[k].Seams?.Weaken(fields.Now);
            forces[k].Apply(Update.Acceleration(update.Damage), fields.Now, fields.Spare, own);
        }

        if (parts.Length >= 4 * workers.Count)
            workers.For(parts.Length, k => Find(k, Workers.One));
        else
            Array.ForEach([.. Enumerable.Range(0, parts.Length)], k => Find(k, workers));
        workers.For((region.Height + Band - 1) / Band, band =>
        {
            var rows = region.With(1, region.Bottom + band * Band, region.Bottom + (band + 1) * Band).Intersect(region);
            Part[] near = [.. parts.Where(part => !part.Layout.Owned.Intersect(rows).IsEmpty)];
            var sum = new double[rows.Width];
            for (int line = 0; line < rows.Lines; line++)
            {
                bool bounded = true;
                for (int axis = 0; axis < displacement.Dimensions; axis++)
                    bounded &= Move(
                        update,
                        Sum(near, rows.Line(line), axis, sum),
                        Layout.Index(rows.Line(line)),
                        displacement.Component(axis),
                        target.Component(axis)
                    );
                if (!bounded)
                    NoteRunaway(ref runaway, update, displacement, target, Layout.Index(rows.Line(line)), rows.Width);
            }
        });
        return runaway;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Sum(Part[] parts, Node first, int axis, double[] sum)
    {
        Array.Clear(sum);
        foreach (var part in parts)
        {
            var owned = part.Layout.Owned;
            if (!owned.Contains(first with { Column = owned.Left }))
                continue;
            var own = part.Fields!.Spare.Component(axis).Span.Slice(part.Layout.Index(first with { Column = owned.Left }), owned.Width);
            Dense.Add(sum.AsSpan(owned.Left - first.Column, owned.Width), 1 / (1 + tile.Cell.Heats[part.Kind]), own);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Move(Update update, double[] force, int first, NodeArray displacement, NodeArray target)
    {
        Span<double> now = displacement.Span.Slice(first, force.Length),
            next = target.Span.Slice(first, force.Length),
            inverse = InverseDensity.Span.Slice(first % InverseDensity.Length, force.Length);
        var (keep, carry, gain, _, limit) = update;
        bool bounded = true;
        for (int k = 0; k < force.Length; k++)
        {
            double move = gain * inverse[k] * force[k] + carry * (now[k] - next[k]);
            next[k] = keep * now[k] + move;
            bounded &= Math.Abs(move) <= limit;
        }

        return bounded;
    }
}
