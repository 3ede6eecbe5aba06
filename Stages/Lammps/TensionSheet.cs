using Peridot.Experiments;
using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Geometry;
using static System.FormattableString;

namespace Peridot.Stages.Lammps;

/// <summary>Cuts the sheet of a tension test out of a recipe's lattice.</summary>
internal sealed class TensionSheet(Recipe recipe, TensionRecipe test)
{
    /// <summary>The lattice is shifted by so many ångströms, so that no atom lies on a crack or an edge.</summary>
    private static readonly Vector3D Nudge = new(0.13, 0.07);

    /// <summary>A crack removes one end of each bond that it cuts. Then any atom that is left with one bond goes too.</summary>
    public string DataFile()
    {
        var atoms = Lattice();
        int[][] partners = Partners([.. atoms.Select(atom => atom.At)]);
        var (sine, cosine) = Math.SinCos(double.DegreesToRadians(test.CrackAngle));
        Vector3D normal = new(cosine, sine);
        bool Cuts(Vector3D own, Vector3D other) =>
            (own.Dot(normal) > 0 && other.Dot(normal) <= 0 && Math.Abs(normal.CrossZ(own + other)) < test.Crack)
            || (own.X > 0 && other.X <= 0 && own.Y + other.Y < 2 * test.EdgeCrack - test.Size.Y);
        bool[] kept = [.. atoms.Select((atom, k) => !partners[k].Any(other => Cuts(atom.At, atoms[other].At)))];
        while (
            Enumerable.Range(0, kept.Length).Where(k => kept[k] && partners[k].Count(other => kept[other]) < 2).ToArray() is [_, ..] loose
        )
            Array.ForEach(loose, k => kept[k] = false);

        var (x, y, _) = test.Size;
        return Invariant(
                $"sheet\n\n{kept.Count(true)} atoms\n{recipe.Masses.Count} atom types\n{-x} {x} xlo xhi\n{-y} {y} ylo yhi\n-5 5 zlo zhi\n\nMasses\n\n"
            )
            + string.Concat(recipe.Masses.Select((mass, type) => Invariant($"{type + 1} {mass:G10}\n")))
            + "\nAtoms\n\n"
            + string.Concat(
                atoms.Where((_, k) => kept[k]).Select((atom, k) => Invariant($"{k + 1} {atom.Type} {atom.At.X} {atom.At.Y} 0\n"))
            );
    }

    private (Vector3D At, int Type)[] Lattice()
    {
        var cell = recipe.BondLength * recipe.Cell;
        var (sine, cosine) = Math.SinCos(double.DegreesToRadians(test.Angle));
        int across = (int)(test.Size.Length() / 2 / cell.X) + 2,
            up = (int)(test.Size.Length() / 2 / cell.Y) + 2;
        return
        [
            .. from site in recipe.Basis.Index()
            from whole in new NodeBox(-across, -up, across, up).Nodes()
            let at = (whole.Column + site.Item.X + 0.5) * cell.X * new Vector3D(cosine, sine)
                + (whole.Row + site.Item.Y + 0.25) * cell.Y * new Vector3D(-sine, cosine)
                + Nudge
            where Math.Abs(at.X) < test.Size.X / 2 && Math.Abs(at.Y) < test.Size.Y / 2 && at.Length() >= test.Hole / 2
            select (at, 1 + site.Index % recipe.Masses.Count),
        ];
    }

    private int[][] Partners(Vector3D[] atoms)
    {
        var sheet = new Sheet(atoms, new double[atoms.Length], new double[atoms.Length]);
        var bonds = new AtomicBonds(sheet, new AtomBins(sheet, 2 * recipe.BondLength));
        return [.. atoms.Select((_, atom) => bonds.Partners(atom).ToArray())];
    }
}
