using Peridot.Numerics.Geometry;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Materials;

/// <summary>How a bond weakens: γ, the part of its stiffness that is left, as a function of the greatest stretch it has had.</summary>
/// <param name="CriticalStretch">s₀, the middle of the range over which it weakens.</param>
/// <param name="Width">η, half of that range.</param>
internal readonly record struct Softening(double CriticalStretch, double Width)
{
    /// <summary>Whether the bond's force falls linearly over the range. Otherwise γ is a cubic step.</summary>
    public bool IsCohesive { get; init; }

    /// <summary>The <see cref="Scatter"/> of a brittle law, which loosens the grid's hold on a crack's path.</summary>
    public const double UsualScatter = 0.2;

    /// <summary>See <see cref="StepWeight"/>.</summary>
    public const double LeastStep = 0.5;

    /// <summary>The say that each bond beside it has in the direction of a bond's pull.</summary>
    public const double BesideWeight = 1 / 3.0;

    /// <summary>Each bond's range is scaled by a factor of its own, within 1 ± this.</summary>
    public double Scatter { get; init; }

    /// <summary>Chooses among the patterns of scatter.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// How the range is scaled by the direction in which the ends of a bond, and of those beside it, move apart; null if it is not.
    /// For all bonds across an opening crack that is the crack's normal, whichever way they lie themselves.
    /// </summary>
    public Anisotropy? Anisotropy { get; init; }

    /// <summary>Null if the range is the same at a tip and away from it.</summary>
    public Reserve? Reserve { get; init; }

    /// <summary>
    /// How a law that <see cref="LooksAround"/> has its initial cracks laid on the grid. A blunt tip takes about 7 % more load to start,
    /// and a running crack the same.
    /// </summary>
    public bool BluntTips { get; init; }

    /// <summary>From 0 for a specimen whose cracks lie along the grid, to 1 for one that has a crack well off it.</summary>
    public double Obliquity { get; init; }

    /// <summary>Whether a bond's range depends on the bonds beside it.</summary>
    public bool LooksAround => Reserve is not null || Anisotropy is not null;

    /// <summary>The stretch below which no bond weakens, whatever its scatter, direction and place.</summary>
    public double LeastOnset =>
        Onset
        * (1 - Scatter)
        * Math.Min(
            1 + Math.Min(0, Anisotropy?.Contrast ?? 0) - Math.Abs(Lean()),
            Reserve is var (ratio, contrast) ? ratio * (1 + Math.Min(0, contrast)) : 1
        );

    /// <summary>The stretch up to which <see cref="Left"/> is exactly 1.</summary>
    public double Onset => CriticalStretch - Width;

    /// <summary>The stretch from which it is exactly 0.</summary>
    public double End => CriticalStretch + Width;

    public static Softening Cohesive(double onset, double end) => new((onset + end) / 2, (end - onset) / 2) { IsCohesive = true };

    public Softening Times(double factor) => this with { CriticalStretch = factor * CriticalStretch, Width = factor * Width };

    /// <summary>
    /// The weight of the <see cref="Crystal.Sway"/> in a bond's range. A crack on a row of the grid feels no pull towards a cleavage plane
    /// that lies askew, and this gives it one.
    /// </summary>
    public double Lean() => Anisotropy is var (crystal, contrast) ? 0.2 * contrast * crystal.Misalignment() : 0;

    /// <summary>
    /// To follow such a plane, or its own oblique line, a crack must climb steps, which the reserve of the bonds beside it would prevent.
    /// So a bond also counts as near a tip by this times the jump in displacement round its ends, less <see cref="LeastStep"/>. The jump
    /// is the size of the second difference, summed over both ends and then over both axes.
    /// </summary>
    public double StepWeight(double spacing) => Math.Max(Obliquity, Anisotropy?.Crystal.Misalignment() ?? 0) / (spacing * CriticalStretch);

    /// <summary>What the range is scaled by, for a bond along the pull unless another is given.</summary>
    /// <param name="pull">The direction in which the bond's ends have moved apart.</param>
    /// <param name="nearness">1 at a crack's tip, and 0 in evenly strained material.</param>
    public double Factor(Vector3D pull, double nearness, Vector3D? bond = null)
    {
        double tip = Anisotropy is { } own ? own.Factor(pull) + Lean() * own.Crystal.Sway(pull, bond ?? pull) : 1;
        return Reserve is var (ratio, contrast)
            ? 1 / double.Lerp(1 / (ratio * (1 + contrast * (Anisotropy?.Crystal.Skew(pull) ?? 0))), 1 / tip, nearness)
            : tip;
    }

    /// <summary>The stable formulation's γ.</summary>
    public double Left(double stretch)
    {
        double t = Math.Clamp((stretch - Onset) / (2 * Width), 0, 1);
        return t == 0 ? 1
            : IsCohesive ? (1 - t) * Onset / stretch
            : 1 - t * t * (3 - 2 * t);
    }

    /// <summary>The paper's γ = ½ (1 − tanh((s − s₀)/η)), which is below 1 even in unstrained material.</summary>
    public double Tanh(double stretch) => 1 / (1 + Math.Exp(2 * (stretch - CriticalStretch) / Width));
}
