using Peridot.Formats.Toml;
using Peridot.Formats.Units;
using Peridot.Numerics.Geometry;

namespace Peridot.Experiments;

/// <summary>One of a recipe's [[tension]] tests, in metal units: a sheet with free sides, pulled along x by its ends.</summary>
/// <param name="Angle">The degrees by which the recipe's lattice is turned anticlockwise.</param>
/// <param name="Crack">The length of one along y through the centre.</param>
/// <param name="EdgeCrack">The length of one that runs up from the middle of the bottom edge.</param>
/// <param name="Hole">The diameter of one in the centre.</param>
internal sealed record TensionRecipe(
    string Name,
    Vector3D Size,
    double Angle,
    double Crack,
    double EdgeCrack,
    double Hole,
    double Rate,
    double Strain,
    int Frames,
    double TimeStep
)
{
    /// <summary>How deep the grips are.</summary>
    public const double Grip = 5;

    private const double LargestArea = 1e7,
        MostSteps = 1e9;

    /// <summary>The degrees by which the centre crack is turned anticlockwise from y.</summary>
    public double CrackAngle { get; init; }

    public int StepsPerFrame => (int)Math.Max(1, Math.Round(Strain / Rate / TimeStep / Frames));

    public static TensionRecipe Read(Section run)
    {
        var sides = run.Optional("size")?.Pair("[length, width]");
        var test = new TensionRecipe(
            RecipeFile.Name(run),
            new Vector3D(RecipeFile.Metal(sides?.First, Dimension.Length, 100), RecipeFile.Metal(sides?.Second, Dimension.Length, 100)),
            run.Optional("angle")?.Number(-360, 360) ?? 0,
            RecipeFile.Metal(run.Optional("crack"), Dimension.Length, 0),
            RecipeFile.Metal(run.Optional("edge_crack"), Dimension.Length, 0),
            RecipeFile.Metal(run.Optional("hole"), Dimension.Length, 0),
            RecipeFile.Metal(run.Optional("rate"), Dimension.Rate, 0.008),
            run.Required("strain", "how far to pull, such as 0.07").Number(1e-4, 1),
            run.Optional("frames")?.Integer(4, 100_000) ?? 20,
            RecipeFile.Metal(run.Optional("time_step"), Dimension.Time, 0.001)
        )
        {
            CrackAngle = run.Optional("crack_angle")?.Number(-90, 90) ?? 0,
        };
        if (Math.Min(test.Size.X, test.Size.Y) < 4 * Grip || test.Size.X * test.Size.Y > LargestArea)
            run.Complain($"needs sides of {4 * Grip} Å or more, and an area of {LargestArea} Å² at most. Check the unit of 'size'");
        else if (Math.Max(test.Crack, test.Hole) + test.EdgeCrack > test.Size.Y - Grip || test.Hole > test.Size.X - 3 * Grip)
            run.Complain("has a flaw as wide as the sheet. Shorten it, or enlarge 'size'");
        else if (test.Strain / test.Rate / test.TimeStep > MostSteps)
            run.Complain($"would take over {MostSteps} steps. Check the units of 'rate' and 'time_step'");
        return test;
    }
}
