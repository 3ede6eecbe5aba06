using Peridot.Numerics.Geometry;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.CoarseGraining;

/// <summary>The bonds between nearest atoms in the reference state, and which of them still hold.</summary>
internal sealed class AtomicBonds
{
    /// <summary>Between the first neighbours and the second (√2 or √3 times as far) of any common lattice.</summary>
    private const double BondRange = 1.25;

    private readonly Sheet sheet;
    private readonly int[] starts;
    private readonly int[] counts;
    private readonly int[] partners;

    public AtomicBonds(Sheet sheet, AtomBins bins)
    {
        this.sheet = sheet;
        Length = TypicalLength(sheet, bins);
        double range = BondRange * Length;
        List<(int Atom, double Square)> near = [];
        List<int> all = new(3 * sheet.Count);
        starts = new int[sheet.Count];
        counts = new int[sheet.Count];
        for (int atom = 0; atom < sheet.Count; atom++)
        {
            starts[atom] = all.Count;
            bins.Within(sheet.Positions[atom], range, near);
            foreach (var (other, square) in near)
            {
                if (other != atom && square + HeightSquare(sheet, atom, other) < range * range)
                    all.Add(other);
            }

            counts[atom] = all.Count - starts[atom];
        }

        partners = [.. all];
    }

    public double Length { get; }

    /// <summary>The median distance from an atom to its nearest neighbour, over a thousand atoms or so.</summary>
    public static double TypicalLength(Sheet sheet, AtomBins? bins = null)
    {
        var size = sheet.Extent(0).Size;
        double guess = sheet.Room(size);
        if (!(guess > 0) || !double.IsFinite(guess))
            throw new NumericsException("The atoms do not span a sheet. Check the reference file and the plane.");
        bins ??= new AtomBins(sheet, guess);
        List<(int Atom, double Square)> near = [];
        List<double> lengths = [];
        for (int atom = 0; atom < sheet.Count; atom += 1 + sheet.Count / 1000)
        {
            bins.Within(sheet.Positions[atom], 3 * guess, near);
            lengths.Add(
                near.Where(n => n.Atom != atom)
                    .Select(n => n.Square + HeightSquare(sheet, atom, n.Atom))
                    .DefaultIfEmpty(9 * guess * guess)
                    .Min()
            );
        }

        double length = Math.Sqrt(lengths.Order().ElementAt(lengths.Count / 2));
        return length > 1e-7 * size.Length()
            ? length
            : throw new NumericsException(
                "The atoms lie on top of each other, or one lies absurdly far from the rest. Check the reference file and its columns."
            );
    }

    public ReadOnlySpan<int> Partners(int atom) => partners.AsSpan(starts[atom], counts[atom]);

    /// <summary>
    /// In a sheet, from the mean of exp(i n θ) over the bonds' directions θ; null if they are not well ordered with n = 6 or 4.
    /// </summary>
    public Crystal? Crystal()
    {
        // A solid's faces lack more bonds of some directions than of others, so its atoms count only if they have all of theirs.
        int usual = sheet.IsSolid
            ? Enumerable.Range(0, sheet.Count).CountBy(atom => Partners(atom).Length).MaxBy(count => count.Value).Key
            : 0;
        Vector3D[] bonds =
        [
            .. from atom in Enumerable.Range(0, sheet.Count)
            where atom % (1 + sheet.Count / 4000) == 0 && Partners(atom).Length >= usual
            from other in Partners(atom).ToArray()
            let bond = sheet.Shortest(sheet.Positions[other] - sheet.Positions[atom])
            where bond.Length() > Length / 2
            select bond,
        ];
        if (sheet.IsSolid)
            return CubeFinder.Of(bonds, Length);
        double[] angles = [.. bonds.Select(bond => Math.Atan2(bond.Y, bond.X))];
        foreach (int fold in (int[])[6, 4])
        {
            var order = new Vector3D(angles.Sum(angle => Math.Cos(fold * angle)), angles.Sum(angle => Math.Sin(fold * angle)));
            if (order.Length() > 0.7 * angles.Length)
                return new Crystal(fold, Math.Round(Math.Atan2(order.Y, order.X) / fold, 4) + 0.0);
        }

        return null;
    }

    /// <summary>NaN if an atom is missing.</summary>
    public double Stretch(int atom, int other, Vector3D[] displacements)
    {
        Vector3D before = sheet.Shortest(sheet.Positions[other] - sheet.Positions[atom]);
        Vector3D after = before + (displacements[other] - displacements[atom]);
        double height = HeightSquare(sheet, atom, other);
        return Math.Sqrt((after.Dot(after) + height) / (before.Dot(before) + height)) - 1;
    }

    /// <summary>Takes out the bonds between the pairs of atoms that meet a condition.</summary>
    public void Remove(Func<int, int, bool> condition)
    {
        for (int atom = 0; atom < sheet.Count; atom++)
        {
            int kept = 0;
            foreach (int other in Partners(atom))
            {
                if (!condition(atom, other))
                    partners[starts[atom] + kept++] = other;
            }

            counts[atom] = kept;
        }
    }

    /// <summary>Breaks, for good, every bond stretched beyond a limit or missing an atom, and returns those bonds.</summary>
    public List<(int First, int Second)> Break(Vector3D[] displacements, double stretchLimit)
    {
        List<(int First, int Second)> broken = [];
        double limit = (1 + stretchLimit) * (1 + stretchLimit);
        for (int atom = 0; atom < sheet.Count; atom++)
        {
            int kept = 0;
            foreach (int other in Partners(atom))
            {
                Vector3D before = sheet.Shortest(sheet.Positions[other] - sheet.Positions[atom]);
                Vector3D after = before + (displacements[other] - displacements[atom]);
                double height = HeightSquare(sheet, atom, other);
                if (after.Dot(after) + height <= limit * (before.Dot(before) + height))
                    partners[starts[atom] + kept++] = other;
                else if (atom < other)
                    broken.Add((atom, other));
            }

            counts[atom] = kept;
        }

        return broken;
    }

    private static double HeightSquare(Sheet sheet, int atom, int other)
    {
        double height = sheet.Heights[other] - sheet.Heights[atom];
        return height * height;
    }
}
