using Peridot.Experiments;
using Peridot.Formats.Toml;
using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Damage;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;

namespace Peridot.Stages.Samples;

/// <summary>What the atoms of a fracture sample say about whether a criterion can be learned from it.</summary>
/// <param name="FirstBreak">The frame by which a new crack a node long has formed; null if none does.</param>
/// <param name="Fault">A mistake in the way the sample is given, with its remedy. No prediction can repeat the sample until it is
/// mended.</param>
/// <param name="Strength">For a sheet that was strained evenly until it broke: the last stretch that it held, and that of a frame.</param>
internal sealed record FractureEvidence(double BondLength, int? FirstBreak, string? Fault, (double Held, double Step)? Strength);

/// <summary>Gathers the <see cref="FractureEvidence"/> as a sample's frames stream by.</summary>
internal sealed class FractureWatch(SampleSpec sample, Survey survey, double bondLength)
{
    /// <summary>A sheet counts as evenly strained while no node is stretched this many times as far as most are.</summary>
    private const double Uneven = 2;

    private readonly List<(Vector3D[] Breaks, double Median, double Greatest)> frames = [];
    private bool[]? occupied;

    private Grid Grid => survey.Grid;

    public void Next(AtomFrame atoms, CoarseFrame coarse)
    {
        survey.Next(atoms.Displacements);
        occupied ??= new CoarseSample(Grid, [coarse]).Occupied();
        double[] stretches = SheetStretch.OfNodes(Grid.Repeating(Axes.None), occupied, coarse.Displacement);
        frames.Add((coarse.BrokenBonds, stretches[stretches.Length / 2], stretches[^1]));
    }

    /// <summary>The evidence, for a model that is given these cracks and driven edges.</summary>
    public FractureEvidence Evidence(IReadOnlyList<Segment> cracks, IReadOnlyList<FlatCrack> flat, IReadOnlyList<Edge> driven)
    {
        // The pairs across a slit part without any force.
        double reach = 0.5 * (Grid.MeanSpacing + bondLength);
        Segment[] known = [.. cracks, .. survey.Cracks];
        FlatCrack[] inner = [.. flat, .. survey.Inner.SelectMany(one => one.Cracks)];
        int broken = 0,
            first =
                1
                + frames
                    .Skip(1)
                    .TakeWhile(frame =>
                        (
                            broken += frame.Breaks.Count(at =>
                                known.All(crack => crack.Distance(at.Flat()) > reach) && inner.All(crack => crack.Distance(at) > reach)
                            )
                        ) < Math.Max(3, Math.Pow(Grid.MeanSpacing / bondLength, Grid.Dimensions - 1))
                    )
                    .Count();
        if (first == frames.Count)
            return new FractureEvidence(bondLength, null, Fault(cracks, flat, driven), null);

        // The frames up to the greatest stretch are those before the sheet gave way.
        int peak = Enumerable.Range(0, first).MaxBy(frame => frames[frame].Median);
        bool even =
            known.Length + inner.Length == 0 && peak > 0 && frames[(peak + 1) / 2] is var half && half.Greatest < Uneven * half.Median;
        return new FractureEvidence(
            bondLength,
            first,
            Fault(cracks, flat, driven),
            even ? (frames[peak].Median, frames[peak].Median - frames[peak - 1].Median) : null
        );
    }

    private string? Fault(IReadOnlyList<Segment> cracks, IReadOnlyList<FlatCrack> flat, IReadOnlyList<Edge> driven)
    {
        if (survey.ReferenceIsLater)
            return "the run starts far from its reference and later comes close to it, so the reference is a torn or loaded state. "
                + "Give the state before the load as the reference.";
        Flaw[] slits = [.. survey.Flaws(survey.Cracks).Where(flaw => !flaw.IsHole)];
        if (slits.Any(slit => slit.Severs(Grid)))
            return "the sheet is torn right through in its reference already. Give the state before the load as the reference.";

        Vector3D[] found = [.. survey.Cracks.SelectMany(cut => cut.Points(Grid.MeanSpacing)).Where(HasMaterialAround)];
        Vector3D[] missed = [.. found.Where(at => cracks.All(crack => crack.Distance(at) > 1.5 * Grid.MeanSpacing))];
        var unlisted =
            missed.Length >= 2 && 2 * missed.Length >= found.Length && slits.Length > 0
                ? slits[0]
                : survey
                    .Inner.Select(one => one.Flaw)
                    .FirstOrDefault(flaw => !flaw.IsHole && flat.All(crack => crack.Distance(flaw.Centre) > flaw.Length / 2));
        if (unlisted is not null)
            return $"the atoms have a crack {Findings.Span(unlisted, sample.Units.Length)} that 'cracks' leaves out. "
                + "List it, or remove 'cracks' so that it is found.";

        Edge[] prescribed = survey.Edges.Prescribed();
        return prescribed.Except(driven).Any()
            ? $"the atoms along the {string.Join(" and ", prescribed.Except(driven).Select(edge => Setting.Word(edge)))} of the sheet are held or moved, and the model is not told. "
                + $"Set driven_edges = [{string.Join(", ", driven.Union(prescribed).Select(edge => $"\"{Setting.Word(edge)}\""))}]."
            : null;
    }

    /// <summary>Within a hole that is wide enough to empty its nodes, no crack need be listed.</summary>
    private bool HasMaterialAround(Vector3D point) =>
        new[] { -0.3, 0.3 }.All(shift =>
            occupied![Grid.Index(Grid.Nearest((point + shift * Grid.Spacing) with { Z = Grid.Centre.Z }))]
        );
}
