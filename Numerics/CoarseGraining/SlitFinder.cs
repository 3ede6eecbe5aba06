using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.CoarseGraining;

/// <summary>
/// Finds a slit from which no atom is missing, such as a pair exclusion, by the way it opens: its bonds stretch many times as far as the
/// sheet's, from the first load on. Bonds that the load has broken were ordinary in the frame before.
/// </summary>
internal sealed class SlitFinder(Sheet sheet, AtomicBonds bonds)
{
    /// <summary>The first frame with a bond stretched this far decides. The bonds at a slit's tip are then far from breaking.</summary>
    private const double Wide = 0.25;

    /// <summary>
    /// A slit of half-length a under a strain ε opens by about 4ε√(2ar) at r from its tip, and ahead of it the strain is ε√(a/2r). So
    /// four times the sheet's stretch, or a seventh of the widest opening, marks the tip to within a bond or a hundredth of a.
    /// </summary>
    private const double Outlier = 4,
        OfWidest = 0.15;

    private (Vector3D[] Moves, double Usual)? before;
    private int frames;

    /// <summary>Takes one more frame. If it decides, the slit's bonds are removed, and the answer is true.</summary>
    public bool Next(Vector3D[] displacements)
    {
        var (usual, widest) = Stretches(displacements);
        if (widest < Wide)
        {
            before = frames++ > 0 ? (displacements, usual) : null;
            return false;
        }

        double limit = Math.Max(Outlier * usual, OfWidest * widest);
        bonds.Remove((atom, other) =>
            bonds.Stretch(atom, other, displacements) > limit
            && (before is not var (moves, then) || bonds.Stretch(atom, other, moves) > 0.75 * Outlier * then)
        );
        return true;
    }

    /// <summary>The stretch that a tenth of the bonds exceed, and the greatest.</summary>
    private (double Usual, double Widest) Stretches(Vector3D[] displacements)
    {
        List<double> probed = [0];
        double widest = 0;
        for (int atom = 0, stride = 1 + sheet.Count / 4000; atom < sheet.Count; atom++)
        {
            foreach (int other in bonds.Partners(atom))
            {
                if (other < atom || bonds.Stretch(atom, other, displacements) is not (>= -1 and var stretch))
                    continue;
                widest = Math.Max(widest, stretch);
                if (atom % stride == 0)
                    probed.Add(Math.Abs(stretch));
            }
        }

        probed.Sort();
        return (probed[(int)(0.9 * probed.Count)], widest);
    }
}
