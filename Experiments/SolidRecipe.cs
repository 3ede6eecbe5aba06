using Peridot.Formats;
using Peridot.Formats.Toml;
using Peridot.Formats.Units;
using Peridot.Numerics.Geometry;

namespace Peridot.Experiments;

/// <summary>What <c>peridot generate</c> makes of a solid, in LAMMPS's metal units.</summary>
/// <param name="Relax">Whether the cell is first freed of stress.</param>
/// <param name="Coefficients">The arguments of each pair_coeff, in which <see cref="FileWord"/> stands for the potential's file.</param>
/// <param name="Cells">Of the static samples, along each axis.</param>
/// <param name="Modes">The most waves per box in the training loads.</param>
/// <param name="Strain">About how far they strain the solid.</param>
internal sealed record SolidRecipe(
    UnitCell Cell,
    bool Relax,
    string PairStyle,
    InputFile? Potential,
    IReadOnlyList<string> Coefficients,
    Offset Cells,
    int Modes,
    double Strain,
    IReadOnlyList<SolidTension> Tension
)
{
    public const string FileWord = "FILE";

    /// <summary>The side, in ångströms, that the static samples have unless 'cells' says otherwise.</summary>
    private const double UsualSide = 55;

    /// <summary>Null if the recipe is of a sheet.</summary>
    public static SolidRecipe? Load(string path)
    {
        var (file, folder) = RecipeFile.Open(path);
        var lattice = file.Root.Child("lattice");
        string kind = lattice.Optional("type")?.OneOf(["honeycomb", .. UnitCell.Lattices])
            ?? (lattice.Optional("data") is null ? "honeycomb" : "");
        if (kind == "honeycomb")
            return null;
        var potential = file.Root.Child("potential");
        var loads = file.Root.Child("static");
        var cell = ReadCell(lattice, kind);
        string[] elements = [.. lattice.List("elements").Select(RecipeFile.Word)],
            coefficients = [.. potential.List("coefficients").Select(line => RecipeFile.Word(line, "/._-+*"))];
        var counts = loads.Optional("cells")?.Parts(3);
        int Cells(int axis) => counts?[axis].Integer(1, 500) ?? (int)Math.Max(1, Math.Round(UsualSide / cell.Size[axis]));
        var recipe = new SolidRecipe(
            cell,
            lattice.Optional("relax")?.Flag() ?? true,
            RecipeFile.Word(potential.Required("style", "a pair style with its arguments, such as \"sw\" or \"lj/cut 8.5\"")),
            RecipeFile.PotentialFile(potential.Optional("file"), folder),
            coefficients.Length > 0 ? coefficients : [$"* * {FileWord} {string.Join(' ', elements)}"],
            new Offset(Cells(0), Cells(1), Cells(2)),
            loads.Optional("modes")?.Integer(0, 6) ?? 3,
            loads.Optional("strain")?.Number(1e-6, 0.1) ?? 0.002,
            [.. file.Root.List("tension").Select(run => SolidTension.Read(run.Section()))]
        );
        if (potential.Optional("file") is null && recipe.Coefficients.Any(line => line.Split(' ').Contains(FileWord)))
            potential.Complain("needs a 'file', or 'coefficients' such as \"* * 0.0104 3.4\"");
        if (recipe.Tension.DistinctBy(run => run.Name).Count() < recipe.Tension.Count)
            file.Root.Complain("has two tension tests of one name. Rename one");
        file.Finish();
        return recipe;
    }

    private static UnitCell ReadCell(Section lattice, string kind)
    {
        double[]? Masses(Setting? setting) => setting?.Some().Select(mass => RecipeFile.Metal(mass, Dimension.Mass, 0)).ToArray();
        if (kind.Length == 0 && lattice.Optional("data")?.OneFile() is { } data)
            return UnitCell.Read(data, Masses(lattice.Optional("masses")));
        double[] masses = Masses(lattice.Required("masses", "one, or one for each sublattice"))!;
        if (masses.Length > 2)
            lattice.Complain("needs one or two 'masses'");
        return UnitCell.Of(kind, RecipeFile.Metal(lattice.Required("constant", "the side of the cubic cell"), Dimension.Length, 0), masses);
    }
}
