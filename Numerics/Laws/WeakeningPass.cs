using System.Runtime.CompilerServices;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Laws;

/// <summary>
/// Weakens the bonds of a vector of nodes by any law but the plain cubic step. Within the pressure pass, this much code would exhaust what
/// the compiler inlines, and halve the speed of every law.
/// </summary>
internal sealed unsafe class WeakeningPass<T>
    where T : struct, ILanes<T>
{
    private const MethodImplOptions Apart = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private readonly BondTable bonds;
    private readonly nint stride;

    /// <summary>The crystal's n, and the cosine and sine of n times its angle; 0 without one.</summary>
    private readonly int fold;
    private readonly double cosine,
        sine;

    /// <summary>
    /// The <see cref="Softening.Factor"/> is 1 + contrast · skew + lean · sway at a tip, and even + evenSlope · skew elsewhere.
    /// </summary>
    private readonly double contrast,
        lean,
        even,
        evenSlope;

    private readonly double stepWeight;

    private WeakeningPass(Softening law, TileLayout layout, BondTable bonds, double spacing)
    {
        this.bonds = bonds;
        stride = layout.Stride;
        (lean, stepWeight) = (law.Lean(), law.StepWeight(spacing));
        if (law.Anisotropy is var (crystal, own))
        {
            (fold, contrast) = (crystal.Fold, own);
            (sine, cosine) = Math.SinCos(fold * crystal.Angle);
        }

        if (law.Reserve is { } reserve)
            (even, evenSlope) = (reserve.Ratio, reserve.Ratio * reserve.Contrast);
    }

    /// <summary>Null for a law that the pressure pass applies itself.</summary>
    public static WeakeningPass<T>? Of(Softening? softening, TileLayout layout, BondTable bonds, double spacing) =>
        softening is ({ IsCohesive: true } or { LooksAround: true }) and { } law ? new(law, layout, bonds, spacing) : null;

    /// <param name="first">The slot of the first node.</param>
    /// <param name="discount">Null, or laid out as the strengths are.</param>
    [MethodImpl(Apart)]
    public void Run(BondPair* pair, NodeField displacement, int first, double* strength, double* discount)
    {
        double* x = displacement.X.Pointer + first,
            y = displacement.Y.Pointer + first,
            present = bonds.Present is null ? null : bonds.Present.Pointer + first;
        T ownX = T.Load(x),
            ownY = T.Load(y);
        for (int slot = 0; slot < bonds.Bonds * T.Count; slot += 2 * T.Count, pair++)
        {
            if (T.AllAtMost(pair->Excess(pair->Ahead(x, y, ownX, ownY), pair->Behind(x, y, ownX, ownY)), default))
                continue;
            Weaken(pair, 1, x, y, present, strength + slot, discount is null ? null : discount + slot);
            Weaken(pair, -1, x, y, present, strength + slot + T.Count, discount is null ? null : discount + slot + T.Count);
        }
    }

    /// <summary>1 where both ends of a bond are present.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Whole(double* present, nint step) => T.Load(present) * T.Load(present + step);

    /// <summary>The excess of <see cref="Reserve.Nearness"/> along one axis, in r, which falls as the stretch rises.</summary>
    [MethodImpl(Apart)]
    private static T Excess(BondPair* pair, int way, double* x, double* y, double* present, nint side, T r)
    {
        T hasAbove = Whole(present + side, pair->Step(way)),
            hasBelow = Whole(present - side, pair->Step(way));
        T above = hasAbove * (pair->At<T>(x + side, y + side, way).R - r),
            below = hasBelow * (pair->At<T>(x - side, y - side, way).R - r);
        return T.Min(T.MulAdd(hasAbove - 1.0, below, above), T.MulAdd(hasBelow - 1.0, above, below));
    }

    /// <summary>The jump of <see cref="Softening.StepWeight"/> along one axis.</summary>
    [MethodImpl(Apart)]
    private static T Jump(double* x, double* y, double* present, nint step, nint side)
    {
        T alongX = Bend(x, side) + Bend(x + step, side),
            alongY = Bend(y, side) + Bend(y + step, side);
        return Whole(present + side, step) * Whole(present - side, step) * T.Sqrt(T.MulAdd(alongX, alongX, alongY * alongY));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Bend(double* values, nint side) => T.MulAdd(-2.0, T.Load(values), T.Load(values + side) + T.Load(values - side));

    [MethodImpl(Apart)]
    private void Weaken(BondPair* pair, int way, double* x, double* y, double* present, double* strength, double* discount)
    {
        if (T.AllAtMost(T.Load(strength), default))
            return;
        var bond = pair->At<T>(x, y, way);
        var (skew, sway) = fold == 0 ? default : Direction(Parting(pair, way, x, y, present), pair->Unit);
        T tip = T.MulAdd(contrast, skew, T.MulAdd(lean, sway, 1.0)),
            r;
        if (even == 0)
        {
            r = bond.R / tip;
        }
        else
        {
            T atTip = AtTip(pair, way, x, y, present, bond.R);
            r = atTip / tip + (bond.R - atTip) / T.MulAdd(evenSlope, skew, even);
        }

        pair->WeakenByShape(discount is null ? r : r * T.Load(discount), strength);
    }

    /// <summary>How far the ends of a bond, and of those beside it, have moved apart.</summary>
    [MethodImpl(Apart)]
    private (T X, T Y) Parting(BondPair* pair, int way, double* x, double* y, double* present)
    {
        nint step = pair->Step(way);
        T sumX = T.Load(x + step) - T.Load(x),
            sumY = T.Load(y + step) - T.Load(y);
        for (int k = pair->Unit.Y == 0 ? 2 : 0; k < (pair->Unit.X == 0 ? 2 : 4); k++)
        {
            nint side = (k < 2 ? 1 : stride) * (k % 2 == 0 ? 1 : -1);
            T whole = Softening.BesideWeight * Whole(present + side, step);
            sumX = T.MulAdd(whole, T.Load(x + side + step) - T.Load(x + side), sumX);
            sumY = T.MulAdd(whole, T.Load(y + side + step) - T.Load(y + side), sumY);
        }

        return (sumX, sumY);
    }

    /// <summary>r times the nearness.</summary>
    [MethodImpl(Apart)]
    private T AtTip(BondPair* pair, int way, double* x, double* y, double* present, T r)
    {
        nint step = pair->Step(way);
        T excess = pair->Unit.Y == 0 ? default : Excess(pair, way, x, y, present, 1, r);
        if (pair->Unit.X != 0)
            excess = T.Min(excess, Excess(pair, way, x, y, present, stride, r));
        excess *= Reserve.Gain;
        if (stepWeight > 0)
            excess = T.Min(
                excess,
                r * T.MulAdd(stepWeight, Jump(x, y, present, step, 1) + Jump(x, y, present, step, stride), -Softening.LeastStep)
            );
        return Whole(present, step) * T.Min(T.Max(excess, r), default);
    }

    /// <summary>The <see cref="Crystal.Skew"/> and the <see cref="Crystal.Sway"/>.</summary>
    [MethodImpl(Apart)]
    private (T Skew, T Sway) Direction((T X, T Y) pull, Vector2D bond)
    {
        var (x, y) = pull;
        T inverse = 1.0 / T.MulAdd(x, x, T.MulAdd(y, y, 1e-300));
        T cos2 = inverse * (x * x - y * y),
            sin2 = inverse * (x + x) * y;
        T cos = fold == 4 ? cos2 * cos2 - sin2 * sin2 : cos2 * T.MulAdd(4.0 * cos2, cos2, -3.0),
            sin = fold == 4 ? (cos2 + cos2) * sin2 : sin2 * T.MulAdd(-4.0 * sin2, sin2, 3.0);
        T square = T.MulAdd(-cosine / 2, cos, T.MulAdd(-sine / 2, sin, 0.5));
        return (square * square, (cosine * sin - sine * cos) * (2 * bond.X * bond.Y * cos2 - (bond.X * bond.X - bond.Y * bond.Y) * sin2));
    }
}
