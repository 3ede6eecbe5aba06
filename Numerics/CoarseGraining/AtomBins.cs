using System.Runtime.CompilerServices;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.CoarseGraining;

/// <summary>Finds the atoms near a point in a time that does not depend on how many there are.</summary>
internal sealed class AtomBins
{
    private readonly Sheet sheet;
    private readonly Grid bins;
    private readonly int[] starts;
    private readonly int[] atoms;
    private readonly Vector3D[] positions;

    public AtomBins(Sheet sheet, double width)
    {
        this.sheet = sheet;
        var (corner, size) = sheet.Extent(width / 2);
        // A few stray atoms far away must not multiply the bins, and a bin of many atoms would slow the search for a bond.
        double least = sheet.Room(size);
        width = Math.Max(least, Math.Min(width, 3 * least));
        bins = Grid.Filling(corner, size, width, sheet.Periodic);
        var homes = new int[sheet.Count];
        starts = new int[bins.Count + 1];
        for (int atom = 0; atom < homes.Length; atom++)
            starts[(homes[atom] = bins.Index(bins.Nearest(Folded(sheet.Positions[atom])))) + 1]++;

        for (int bin = 0; bin < bins.Count; bin++)
            starts[bin + 1] += starts[bin];
        int[] next = [.. starts];
        atoms = new int[sheet.Count];
        positions = new Vector3D[sheet.Count];
        for (int atom = 0; atom < homes.Length; atom++)
        {
            int slot = next[homes[atom]]++;
            atoms[slot] = atom;
            positions[slot] = Folded(sheet.Positions[atom]);
        }
    }

    /// <summary>Lists the atoms nearer to a point than a radius, each with its squared distance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Within(Vector3D point, double radius, List<(int Atom, double Square)> found)
    {
        found.Clear();
        point = Folded(point);
        var (left, right) = Span(point.X - bins.Corner.X, radius, bins.Spacing.X, bins.Columns, bins.PeriodicX);
        var (bottom, top) = Span(point.Y - bins.Corner.Y, radius, bins.Spacing.Y, bins.Rows, bins.PeriodicY);
        var (back, front) = bins.IsSolid ? Span(point.Z - bins.Corner.Z, radius, bins.Spacing.Z, bins.Layers, bins.PeriodicZ) : default;
        bool wraps = left < 0 || bottom < 0 || back < 0 || right >= bins.Columns || top >= bins.Rows || front >= bins.Layers;
        var box = new NodeBox(left, bottom, right + 1, top + 1, back, front + 1);
        for (int line = 0; line < box.Lines; line++)
        {
            // Without wrapping, the bins of one row are one run of atoms.
            for (int column = left; column <= (wraps ? right : left); column++)
            {
                int bin = bins.Index(box.Line(line) with { Column = column }),
                    end = starts[bin + (wraps ? 0 : right - left) + 1];
                for (int slot = starts[bin]; slot < end; slot++)
                {
                    var separation = wraps ? sheet.Shortest(positions[slot] - point) : positions[slot] - point;
                    double square = separation.Dot(separation);
                    if (square < radius * radius)
                        found.Add((atoms[slot], square));
                }
            }
        }
    }

    private static (int First, int Last) Span(double place, double radius, double width, int count, bool periodic)
    {
        int first = (int)Math.Floor((place - radius) / width),
            last = (int)Math.Floor((place + radius) / width);
        return periodic
            ? (last - first >= count ? (-count, -1) : (first, last))
            : (Math.Clamp(first, 0, count - 1), Math.Clamp(last, 0, count - 1));
    }

    private Vector3D Folded(Vector3D point)
    {
        var centre = bins.Centre;
        return centre + sheet.Shortest(point - centre);
    }
}
