using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Dynamics;

internal enum Stepping
{
    /// <summary>Central differences.</summary>
    Explicit,

    /// <summary>Solve for the new displacement, break bonds, and solve again until none breaks.</summary>
    Implicit,

    /// <summary>The same without inertia.</summary>
    Static,
}

/// <summary>Everything that determines a prediction, in SI units. It holds nothing per node unless it was made from data.</summary>
/// <param name="Duration">The time of the last frame.</param>
/// <param name="Frames">How many frames follow the initial one.</param>
internal sealed record Problem(Specimen Specimen, Material Material, double Thickness, double Duration, int Frames)
{
    /// <summary>The part of the stable step that is taken. The bound is met only if every node has the greatest surface factor.</summary>
    private const double Safety = 0.95;

    public Grid Grid => Specimen.Grid;

    public Stepping Stepping { get; init; }

    /// <summary>The longest step to take; when null, the stable one, or one frame for stepping that is not explicit.</summary>
    public double? LongestStep { get; init; }

    /// <summary>Viscous damping: the force density is −ρ v times this rate.</summary>
    public double Damping { get; init; }

    public IReadOnlyList<Condition> Conditions { get; init; } = [];

    public Func<Vector2D, Vector2D>? InitialDisplacement { get; init; }

    public Func<Vector2D, Vector2D>? InitialVelocity { get; init; }

    /// <summary>The density of every node of the grid, where it is not the material's.</summary>
    public IReadOnlyList<double>? Densities { get; init; }

    /// <summary>Points whose displacement is recorded.</summary>
    public IReadOnlyList<Vector2D> Probes { get; init; } = [];

    public StableStencil Stencil() =>
        Material.Formulation == Formulation.Paper ? PaperForces.Stencil(Material, Grid.Spacing) : Material.Form.On(Grid.Spacing);

    /// <summary>How many nodes the longest bond spans.</summary>
    public int Reach() => Stencil().Offsets.Max(offset => offset.Across);

    /// <summary>
    /// A step at which central differences stay bounded, whatever breaks. Damage only lowers the stable form's energy,
    /// so no frequency exceeds the highest of the bonds alone, in bulk, stiffened as much as a surface may be.
    /// </summary>
    public double StableStep()
    {
        var stencil = Stencil();
        var waves = WaveVectors.Wedge(24, 9).SelectMany(wave => new[] { wave, new Vector2D(wave.Y, wave.X) });
        double highest = waves.Max(wave =>
            stencil.Symbols(new Vector2D(wave.X / Grid.Spacing.X, wave.Y / Grid.Spacing.Y)).Bonds.Greatest()
        );
        double stiffening = SurfaceFactor.Greatest * (stencil.Sign > 0 ? 1 + stencil.Compliance.Sum() : 1);
        double lightest = Densities?.Where((_, node) => Specimen.Occupied?[node] != false).Min() ?? Material.Density;
        return Safety * 2 * Math.Sqrt(lightest / (stiffening * highest));
    }

    public Schedule Schedule()
    {
        double interval = Duration / Frames,
            longest = LongestStep ?? (Stepping == Stepping.Explicit ? StableStep() : interval);
        double steps = Math.Ceiling(interval / longest * (1 - 1e-9));
        return steps * Frames < int.MaxValue
            ? new Schedule(interval / steps, (int)steps, Frames)
            : throw new NumericsException(
                $"The run would take {steps * Frames:G3} steps of {longest:G3} s. Check the units of its end time, spacing and density."
            );
    }
}

/// <summary>The time steps of a prediction: a whole number to each frame.</summary>
internal readonly record struct Schedule(double TimeStep, int StepsPerFrame, int Frames)
{
    public int Steps => StepsPerFrame * Frames;
}
