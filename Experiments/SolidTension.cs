using Peridot.Formats.Toml;
using Peridot.Formats.Units;
using Peridot.Numerics.Geometry;

namespace Peridot.Experiments;

/// <summary>One of a solid's [[tension]] tests, in metal units: a box pulled along x, by its ends or by its periodic cell.</summary>
/// <param name="Size">Along a periodic axis it is rounded to the crystal's period.</param>
/// <param name="Crack">The length of one along y through the centre, and through all z.</param>
/// <param name="Penny">The diameter of a round crack in the centre, across x.</param>
/// <param name="Hole">The diameter of one through all z.</param>
/// <param name="Gap">The thickness of the layer that a crack removes; 0 for the usual one.</param>
internal sealed record SolidTension(
    string Name,
    Vector3D Size,
    Rotation Axes,
    Axes Periodic,
    double Crack,
    double EdgeCrack,
    double Penny,
    double Hole,
    double Gap,
    double Rate,
    double Strain,
    int Frames,
    double TimeStep,
    double Temperature
)
{
    /// <summary>How deep the grips are.</summary>
    public const double Grip = 6;

    private const double LargestVolume = 1e9,
        MostSteps = 1e9;

    public int StepsPerFrame => (int)Math.Max(1, Math.Round(Strain / Rate / TimeStep / Frames));

    public static SolidTension Read(Section run)
    {
        double Length(string key) => RecipeFile.Metal(run.Optional(key), Dimension.Length, 0);
        var sides = run.Required("size", "[length, width, thickness]").Parts(3, "[length, width, thickness]");
        var test = new SolidTension(
            RecipeFile.Name(run),
            Vector3D.Of(axis => RecipeFile.Metal(sides[axis], Dimension.Length, 0)),
            run.Optional("orientation") is { } axes ? ElasticConstants.ReadOrientation(axes) : Rotation.None,
            run.Optional("periodic")?.Axes("xyz") ?? Numerics.Geometry.Axes.None,
            Length("crack"),
            Length("edge_crack"),
            Length("penny"),
            Length("hole"),
            Length("gap"),
            RecipeFile.Metal(run.Optional("rate"), Dimension.Rate, 0.006),
            run.Required("strain", "how far to pull, such as 0.1").Number(1e-4, 1),
            run.Optional("frames")?.Integer(4, 100_000) ?? 20,
            RecipeFile.Metal(run.Optional("time_step"), Dimension.Time, 0.002),
            run.Optional("temperature")?.Number(0, 5000) ?? 0
        );
        var (length, width, thickness) = test.Size;
        if (Math.Min(length, width) < 3 * Grip || thickness < Grip || length * width * thickness > LargestVolume)
            run.Complain(
                $"needs a length and a width of {3 * Grip} Å or more, a thickness of {Grip} Å, and a volume of {LargestVolume} Å³ at most. Check the unit of 'size'"
            );
        else if (
            Math.Max(test.Crack, test.Hole) + test.EdgeCrack > width - Grip
            || test.Hole > length - 3 * Grip
            || test.Penny > Math.Min(width, thickness) - Grip
        )
            run.Complain("has a flaw as wide as the solid. Shorten it, or enlarge 'size'");
        else if (test.Strain / test.Rate / test.TimeStep > MostSteps)
            run.Complain($"would take over {MostSteps} steps. Check the units of 'rate' and 'time_step'");
        return test;
    }
}
