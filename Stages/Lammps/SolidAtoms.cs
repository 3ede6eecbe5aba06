using Peridot.Experiments;
using Peridot.Formats;
using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Geometry;
using static System.FormattableString;

namespace Peridot.Stages.Lammps;

/// <summary>Atoms in a box that is centred on the origin, cut from a crystal. Lengths are in ångströms.</summary>
internal sealed record SolidAtoms(Vector3D Size, Axes Periodic, (Vector3D At, int Type)[] Atoms, IReadOnlyList<double> Masses)
{
    /// <summary>The layer that a crack removes, in bonds, unless the recipe says otherwise.</summary>
    private const double UsualGap = 1.32;

    /// <summary>The lattice is shifted by this, so that no atom lies on a side.</summary>
    private static readonly Vector3D Nudge = new(0.13, 0.07, 0.11);

    public static SolidAtoms Whole(UnitCell cell, Offset cells)
    {
        var size = cells.On(cell.Size);
        var atoms = cell.Repeated(new NodeBox(0, 0, cells.Across, cells.Up, 0, cells.Deep)).Select(atom => (atom.At - size / 2, atom.Type));
        return new SolidAtoms(size, Axes.All, [.. atoms], cell.Masses);
    }

    /// <summary>
    /// A crack removes a layer of atoms, laid so that none is near its faces. Then any that is left with one bond goes too.
    /// </summary>
    /// <exception cref="InputException">The crystal does not repeat along a periodic axis.</exception>
    public static SolidAtoms Of(UnitCell cell, SolidTension test)
    {
        double Side(int axis) =>
            !test.Periodic.Has(axis) ? test.Size[axis]
            : cell.Period(test.Axes.Inward(Vector3D.Along(axis))) is { } period ? period * Math.Max(1, Math.Round(test.Size[axis] / period))
            : throw new InputException(
                $"The crystal of the test '{test.Name}' does not repeat along {"xyz"[axis]}. Use directions of small whole numbers, or leave that axis free."
            );
        var size = Vector3D.Of(Side);
        int Cells(int axis) =>
            2 + (int)(Enumerable.Range(0, 3).Sum(k => size[k] * Math.Abs(test.Axes.Inward(Vector3D.Along(k))[axis])) / 2 / cell.Size[axis]);
        (Vector3D At, int Type)[] all =
        [
            .. cell.Repeated(NodeBox.Of(default).Grow(new Offset(Cells(0), Cells(1), Cells(2))))
                .Select(atom => (test.Axes.Outward(atom.At) + Nudge, atom.Type)),
        ];
        double bond = AtomicBonds.TypicalLength(Whole(cell, Offset.Every(cell.Atoms.Count > 100 ? 1 : 4, 3)).Sheet()),
            gap = test.Gap > 0 ? test.Gap : UsualGap * bond;
        double[] planes = [.. all.Select(atom => Math.Round(atom.At.X, 3)).Where(x => Math.Abs(x) < 2 * (gap + bond)).Distinct()];
        double middle = Enumerable
            .Range(-20, 41)
            .Select(k => k * bond / 20)
            .MaxBy(x => Math.Round(planes.Min(plane => Math.Abs(Math.Abs(plane - x) - gap / 2)), 2));
        bool IsKept(Vector3D at) =>
            Enumerable.Range(0, 3).All(axis => at[axis] + size[axis] / 2 >= -1e-6 && at[axis] - size[axis] / 2 < -1e-6)
            && at.Flat().Length() >= test.Hole / 2
            && !(
                Math.Abs(at.X) < gap / 2
                && (Math.Abs(at.Y) < test.Crack / 2 || at.Y + size.Y / 2 < test.EdgeCrack || double.Hypot(at.Y, at.Z) < test.Penny / 2)
            );
        var cut = new SolidAtoms(
            size,
            test.Periodic,
            [.. all.Select(atom => (At: atom.At - new Vector3D(middle, 0), atom.Type)).Where(atom => IsKept(atom.At))],
            cell.Masses
        );
        var sheet = cut.Sheet();
        var bonds = new AtomicBonds(sheet, new AtomBins(sheet, 2 * bond));
        return cut with { Atoms = [.. cut.Atoms.Where((_, atom) => bonds.Partners(atom).Length > 1)] };
    }

    /// <summary>Along a free axis the box has room to spare.</summary>
    public string DataFile() =>
        Invariant($"solid\n\n{Atoms.Length} atoms\n{Masses.Count} atom types\n")
        + string.Concat(
            "xyz".Select(
                (name, axis) =>
                    (Size[axis] / (Periodic.Has(axis) ? 2 : 1)) is var half ? Invariant($"{-half} {half} {name}lo {name}hi\n") : ""
            )
        )
        + "\nMasses\n\n"
        + string.Concat(Masses.Select((mass, type) => Invariant($"{type + 1} {mass:G10}\n")))
        + "\nAtoms # atomic\n\n"
        + string.Concat(
            Atoms.Select(
                (atom, k) => Invariant($"{k + 1} {atom.Type} {atom.At.X:0.########} {atom.At.Y:0.########} {atom.At.Z:0.########}\n")
            )
        );

    private Sheet Sheet() =>
        new(
            [.. Atoms.Select(atom => atom.At)],
            new double[Atoms.Length],
            new double[Atoms.Length],
            Vector3D.Of(axis => Periodic.Has(axis) ? Size[axis] : 0),
            Size / -2
        )
        {
            IsSolid = true,
        };
}
