using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.CoarseGraining;

/// <summary>
/// Measures a straight slit by the atoms along it that lack a bond. The cuts between nodes can be a spacing short at each tip, and
/// a toughness learned from a short crack goes as the root of its length.
/// </summary>
internal sealed class SlitTips
{
    /// <summary>With more atoms than this short of a bond, as in a slab with free faces, they mark no crack.</summary>
    private const double Common = 0.25;

    private readonly Grid grid;
    private readonly double bondLength;
    private readonly Vector3D[] faces;

    public SlitTips(Sheet sheet, AtomicBonds bonds, Grid grid)
    {
        this.grid = grid;
        bondLength = bonds.Length;
        int[] counts = [.. Enumerable.Range(0, sheet.Count).Select(atom => bonds.Partners(atom).Length)];
        var usual = counts
            .Index()
            .GroupBy(atom => sheet.Masses[atom.Index])
            .ToDictionary(kind => kind.Key, kind => kind.CountBy(atom => atom.Item).MaxBy(count => count.Value).Key);
        faces =
        [
            .. sheet.Positions.Where((at, atom) => counts[atom] < usual[sheet.Masses[atom]] && Depth(at) > 2 * bondLength && IsDeep(at)),
        ];
        faces = faces.Length < Common * sheet.Count ? faces : [];
    }

    /// <summary>
    /// A slit's true span, and the cut on the grid that is nearest to it; null if it is crooked or its faces do not show.
    /// </summary>
    public (Flaw Flaw, Segment Cut)? Measure(Flaw slit)
    {
        double spacing = grid.MeanSpacing;
        Vector3D[] near = [.. faces.Select(at => at.Flat()).Where(at => slit.Span.Distance(at) < spacing + 2 * bondLength)];
        if (near.Length < 6)
            return null;
        var centre = near.Aggregate((sum, at) => sum + at) / near.Length;
        var (least, greatest, normal) = near.Aggregate(default(Symmetric), (sum, at) => sum + Symmetric.Outer(at - centre)).Eigen();
        if (Math.Sqrt(least / near.Length) > 1.7 * bondLength || greatest < 6 * least)
            return null;

        // An end that reaches the sheet's border stays there.
        Vector3D along = new(-normal.Y, normal.X);
        along = Math.Sign(along.Dot(slit.Span.To - slit.Span.From)) * along;
        Vector3D End(Vector3D found, double reach) => centre + (Depth(found) < spacing / 2 ? (found - centre).Dot(along) : reach) * along;
        var span = new Segment(
            End(slit.Span.From, near.Min(at => (at - centre).Dot(along))),
            End(slit.Span.To, near.Max(at => (at - centre).Dot(along)))
        );
        return (slit with { Span = span }, grid.Snapped(span, blunt: true));
    }

    /// <summary>The same for the cuts of one flaw within a solid; null unless it is a flat disc.</summary>
    /// <param name="cuts">Their middles.</param>
    public FlatCrack? Disc(IReadOnlyList<Vector3D> cuts)
    {
        Vector3D[] near = [.. faces.Where(at => cuts.Any(cut => (cut - at).Length() < grid.MeanSpacing + 2 * bondLength))];
        if (near.Length < 12)
            return null;
        var centre = near.Aggregate((sum, at) => sum + at) / near.Length;
        var axes = (1.0 / near.Length * near.Aggregate(default(Symmetric), (sum, at) => sum + Symmetric.Outer(at - centre))).Principal();
        double radius = Math.Sqrt(2 * (axes[1].Value + axes[2].Value));
        bool isRound =
            axes[2].Value < 1.3 * axes[1].Value
            && near.All(at => (at - centre).Cross(axes[0].Direction).Length() < 1.1 * radius + bondLength / 2);
        return isRound && Math.Sqrt(axes[0].Value) < 1.7 * bondLength && axes[1].Value > 3 * axes[0].Value
            ? FlatCrack.Disc(centre, axes[0].Direction, radius)
            : null;
    }

    private bool IsDeep(Vector3D at) =>
        !grid.IsSolid || grid.PeriodicZ || grid.Size.Z / 2 - Math.Abs(at.Z - grid.Centre.Z) > 2 * bondLength;

    private double Depth(Vector3D at)
    {
        Vector3D low = at - grid.Corner,
            high = grid.Size - low;
        return Math.Min(Math.Min(low.X, low.Y), Math.Min(high.X, high.Y));
    }
}
