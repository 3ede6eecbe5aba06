using Peridot.Formats;
using Peridot.Formats.Toml;
using Peridot.Formats.Units;
using Peridot.Numerics.Geometry;
using static Peridot.Experiments.RecipeFile;

namespace Peridot.Experiments;

internal enum Orientation
{
    Armchair,
    Zigzag,
}

/// <summary>One fracture run: an initial opening velocity with driven edges, or the paper's pulse of body force.</summary>
internal sealed record FractureRun(string Name, double Velocity, double Force, double RiseTime);

/// <summary>
/// What <c>peridot generate</c> makes of a honeycomb sheet, in LAMMPS's metal units. The defaults give the graphene example.
/// </summary>
/// <param name="Along">Which direction of the honeycomb lies along x.</param>
/// <param name="Elements">One element, or one for each sublattice.</param>
/// <param name="Potential">The potential's file: one of the user's, or the name of one that LAMMPS ships; null for Tersoff's
/// carbon.</param>
/// <param name="Modes">The most waves per box along each axis in the training loads.</param>
/// <param name="Strain">About how far the training loads strain the sheet.</param>
/// <param name="Steps">Steps between the frames of a fracture run.</param>
internal sealed record Recipe(
    double Thickness,
    double BondLength,
    Orientation Along,
    int CellsAcross,
    int CellsUp,
    IReadOnlyList<string> Elements,
    IReadOnlyList<double> Masses,
    string PairStyle,
    InputFile? Potential,
    int Modes,
    double Strain,
    double ValidationForce,
    double Temperature,
    int ThermalFrames,
    double Slit,
    double TimeStep,
    int Steps,
    int Frames,
    IReadOnlyList<FractureRun> Runs
)
{
    private static readonly FractureRun[] PapersRuns =
    [
        new("opening", 3.5, 0, 0),
        new("pulse", 0, 0.22, 0.5),
        new("branching", 0, 0.45, 0.5),
    ];

    /// <summary>Whether the bond length is only a first guess at the one that leaves the sheet free of stress.</summary>
    public bool Relax { get; init; }

    public IReadOnlyList<TensionRecipe> Tension { get; init; } = [];

    /// <summary>The four-atom cell, in bond lengths.</summary>
    public Vector3D Cell => Along == Orientation.Armchair ? new(3, Math.Sqrt(3)) : new(Math.Sqrt(3), 3);

    /// <summary>Its atoms, in parts of its sides. Neighbours alternate between the two sublattices.</summary>
    public IEnumerable<Vector3D> Basis =>
        new Vector3D[] { new(1 / 6.0, 0.75), new(1 / 3.0, 0.25), new(2 / 3.0, 0.25), new(5 / 6.0, 0.75) }.Select(site =>
            Along == Orientation.Armchair ? site : new Vector3D(site.Y, site.X)
        );

    public Vector3D Size => BondLength * new Vector3D(CellsAcross * Cell.X, CellsUp * Cell.Y);

    public static Recipe Load(string path)
    {
        var (file, folder) = RecipeFile.Open(path);
        var lattice = file.Root.Child("lattice");
        var potential = file.Root.Child("potential");
        var loads = file.Root.Child("static");
        var fracture = file.Root.Child("fracture");
        lattice.Optional("type");
        var cells = lattice.Optional("cells")?.Pair("[across, up]");
        string[] elements = lattice.Optional("elements")?.Some().Select(Word).ToArray() ?? ["C"];
        double[] masses = lattice.Optional("masses")?.Some().Select(mass => Metal(mass, Dimension.Mass, 0)).ToArray() ?? [12.011];
        if (elements.Length > 2 || masses.Length != elements.Length)
            lattice.Complain("needs one or two 'elements', and as many 'masses'");
        var recipe = new Recipe(
            Metal(file.Root.Optional("thickness"), Dimension.Length, 3.35),
            Metal(lattice.Optional("bond_length"), Dimension.Length, 1.46051),
            lattice.Optional("along_x")?.Choice<Orientation>() ?? Orientation.Armchair,
            cells?.First.Integer(4, 5000) ?? 23,
            cells?.Second.Integer(4, 5000) ?? 40,
            elements,
            masses,
            potential.Optional("style") is { } style ? Word(style) : "tersoff",
            PotentialFile(potential.Optional("file"), folder),
            loads.Optional("modes")?.Integer(0, 20) ?? 5,
            loads.Optional("strain")?.Number(1e-6, 0.1) ?? 0.005,
            Metal(loads.Optional("validation_force"), Dimension.Force, 0.02),
            loads.Optional("temperature")?.Number(0, 5000) ?? 0,
            loads.Optional("frames")?.Integer(1, 10_000) ?? 20,
            Metal(fracture.Optional("slit"), Dimension.Length, 25),
            Metal(fracture.Optional("time_step"), Dimension.Time, 0.000495),
            fracture.Optional("steps_per_frame")?.Integer(1, 1_000_000) ?? 100,
            fracture.Optional("frames")?.Integer(1, 100_000) ?? 40,
            fracture.Optional("runs") is null ? PapersRuns : [.. fracture.List("runs").Select(run => ReadRun(run.Section()))]
        )
        {
            Tension = [.. file.Root.List("tension").Select(run => TensionRecipe.Read(run.Section()))],
            Relax = lattice.Optional("relax")?.Flag()
                ?? (lattice.Optional("bond_length") is null && potential.Optional("file") is not null),
        };
        if (recipe.Runs.Count > 0 && recipe.Slit >= recipe.Size.Y)
            fracture.Complain("has a slit as long as the sheet. Shorten 'slit', or add cells");
        if (recipe.Runs.DistinctBy(run => run.Name).Count() < recipe.Runs.Count)
            fracture.Complain("has two runs of one name. Rename one");
        if (recipe.Tension.DistinctBy(run => run.Name).Count() < recipe.Tension.Count)
            file.Root.Complain("has two tension tests of one name. Rename one");
        file.Finish();
        return recipe;
    }

    private static FractureRun ReadRun(Section run)
    {
        var made = new FractureRun(
            Name(run),
            Metal(run.Optional("velocity"), Dimension.Velocity, 0),
            Metal(run.Optional("force"), Dimension.Force, 0),
            Metal(run.Optional("rise_time"), Dimension.Time, 0.5)
        );
        if (made is { Velocity: 0, Force: 0 } or { Velocity: not 0, Force: not 0 })
            run.Complain("needs either 'velocity' or 'force'");
        return made;
    }
}
