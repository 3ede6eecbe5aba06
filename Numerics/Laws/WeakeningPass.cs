using System.Runtime.CompilerServices;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Laws;

/// <summary>How far the bonds of a chunk that still hold were stretched when it was last seen.</summary>
internal enum Strain : byte
{
    Slight,
    NearSoftening,
    PastKnee,
}

/// <summary>
/// Weakens the bonds of a vector of nodes by any law. Within the pressure pass, this much code would exhaust what the compiler inlines,
/// and halve the speed of every law.
/// </summary>
internal sealed unsafe class WeakeningPass<T, TSpace>
    where T : struct, ILanes<T>
    where TSpace : struct, ISpace
{
    private const MethodImplOptions Apart = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private readonly TileLayout layout;
    private readonly BondTable bonds;

    /// <summary>From a slot to the next along each axis.</summary>
    private readonly int[] sides;

    /// <summary>Null unless the law depends on direction.</summary>
    private readonly Crystal? crystal;

    /// <summary>The cosine and sine of a sheet's n times its angle.</summary>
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

    public WeakeningPass(Softening law, TileLayout layout, BondTable bonds, double spacing)
    {
        this.layout = layout;
        this.bonds = bonds;
        sides = [.. layout.Grid.Steps().Select(layout.Step)];
        (lean, stepWeight) = (law.Lean(), law.StepWeight(spacing));
        if (law.Anisotropy is var (lying, own))
        {
            (crystal, contrast) = (lying, own);
            (sine, cosine) = Math.SinCos(lying.Fold * lying.Angle);
        }

        if (law.Reserve is { } reserve)
            (even, evenSlope) = (reserve.Ratio, reserve.Ratio * reserve.Contrast);
    }

    private enum Weakening
    {
        Calm,
        Done,

        /// <summary>A bond must weaken, and the chunk's storage is not its own. Nothing has changed.</summary>
        Barred,
    }

    /// <summary>Returns whether no bond is near to softening. A chunk gets storage of its own only once a bond does weaken.</summary>
    /// <param name="first">The slot of its first node.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(BondPair* pairs, NodeField displacement, int first)
    {
        for (double[] state = bonds.Chunks[first / T.Count] ?? bonds.Intact; ; state = bonds.Materialise(first / T.Count))
        {
            fixed (double* strengths = state, discounts = bonds.Allowances.Of(first / T.Count))
            {
                var found = Run(pairs, displacement, first, strengths, discounts, ChunkForm.IsShared(state));
                if (found != Weakening.Barred)
                    return found == Weakening.Calm;
            }
        }
    }

    /// <param name="discounts">Null, or laid out as the strengths are.</param>
    /// <param name="shared">Whether the strengths may not change.</param>
    [MethodImpl(Apart)]
    private Weakening Run(BondPair* pair, NodeField displacement, int first, double* strengths, double* discounts, bool shared)
    {
        var moves = Moves.Of(displacement, first);
        var found = Weakening.Calm;
        for (int bond = 0; bond < bonds.Bonds; bond += 2, pair++)
        {
            T ahead = T.Abs(TSpace.Load<T>(strengths, bond * T.Count)) * pair->Excess(pair->Unextended<T, TSpace>(moves, 1).P),
                behind = T.Abs(TSpace.Load<T>(strengths, (bond + 1) * T.Count)) * pair->Excess(pair->Unextended<T, TSpace>(moves, -1).P);
            if (T.AllAtMost(T.Max(ahead, behind), default))
                continue;
            found = Weakening.Done;
            if (
                (!T.AllAtMost(ahead, default) && !Weaken(pair, bond, moves, first, strengths, discounts, shared))
                || (!T.AllAtMost(behind, default) && !Weaken(pair, bond + 1, moves, first, strengths, discounts, shared))
            )
                return Weakening.Barred;
        }

        return found;
    }

    /// <summary>1 where both ends of a bond are present.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Whole(double* present, nint step) => T.Load(present) * T.Load(present + step);

    /// <summary>The excess of <see cref="Reserve.Nearness"/> along one axis, in r, which falls as the stretch rises.</summary>
    [MethodImpl(Apart)]
    private static T Excess(BondPair* pair, int way, in Moves moves, double* present, nint side, T r)
    {
        T hasAbove = Whole(present + side, pair->Step(way)),
            hasBelow = Whole(present - side, pair->Step(way));
        T above = hasAbove * (pair->At<T, TSpace>(moves + side, way).R - r),
            below = hasBelow * (pair->At<T, TSpace>(moves + -side, way).R - r);
        return T.Min(T.MulAdd(hasAbove - 1.0, below, above), T.MulAdd(hasBelow - 1.0, above, below));
    }

    /// <summary>The jump of <see cref="Softening.StepWeight"/> along one axis.</summary>
    [MethodImpl(Apart)]
    private static T Jump(in Moves moves, double* present, nint step, nint side)
    {
        T x = Bend(moves.X, side) + Bend(moves.X + step, side),
            y = Bend(moves.Y, side) + Bend(moves.Y + step, side),
            z = TSpace.IsSolid ? Bend(moves.Z, side) + Bend(moves.Z + step, side) : default;
        return Whole(present + side, step) * Whole(present - side, step) * T.Sqrt(T.MulAdd(z, z, T.MulAdd(x, x, y * y)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Bend(double* values, nint side) => T.MulAdd(-2.0, T.Load(values), T.Load(values + side) + T.Load(values - side));

    /// <summary>The <see cref="Crystal.Skew"/> in a cube.</summary>
    [MethodImpl(Apart)]
    private static T Skew((T X, T Y, T Z) pull, in Rotation cube)
    {
        var (x, y, z) = pull;
        T first = T.MulAdd(cube.X.X, x, T.MulAdd(cube.Y.X, y, cube.Z.X * z)),
            second = T.MulAdd(cube.X.Y, x, T.MulAdd(cube.Y.Y, y, cube.Z.Y * z)),
            third = T.MulAdd(cube.X.Z, x, T.MulAdd(cube.Y.Z, y, cube.Z.Z * z));
        (first, second, third) = (first * first, second * second, third * third);
        T square = first + second + third;
        return 1.5 * T.MulAdd(first, first, T.MulAdd(second, second, third * third)) / T.MulAdd(square, square, 1e-300) - 0.5;
    }

    /// <summary>Returns false if shared strengths would have to change.</summary>
    [MethodImpl(Apart)]
    private bool Weaken(BondPair* pair, int bond, in Moves moves, int first, double* strengths, double* discounts, bool shared)
    {
        int way = 1 - 2 * (bond & 1);
        double* present = bonds.Present is null ? null : bonds.Present.Pointer + first;
        T r = pair->At<T, TSpace>(moves, way).R;
        if (present is not null)
        {
            var (skew, sway) =
                crystal is null ? default
                : TSpace.IsSolid ? (Skew(Parting(pair, way, moves, present), crystal.Value.Cube!.Value), default)
                : Direction(Parting(pair, way, moves, present), pair->Unit);
            T tip = T.MulAdd(contrast, skew, T.MulAdd(lean, sway, 1.0)),
                atTip = even == 0 ? r : AtTip(pair, way, moves, present, r);
            r = even == 0 ? r / tip : atTip / tip + (r - atTip) / T.MulAdd(evenSlope, skew, even);
        }

        T discount = discounts is null ? 1.0 : TSpace.Load<T>(discounts, bond * T.Count);
        r =
            bonds.Allowances.Scatter is not { } scatter ? r * discount
            : TSpace.IsSolid ? r * discount * T.Load(scatter.Discounts(layout.Node(first), bond))
            : r * (discount / scatter.Of<T>(first, bond));
        T held = TSpace.Load<T>(strengths, bond * T.Count),
            allowed = pair->Left(r);

        // A needless store would take the line from another thread that reads it.
        if (T.AllAtMost(held, allowed))
            return true;
        if (shared)
            return false;
        TSpace.Store(T.Min(held, allowed), strengths, bond * T.Count);
        bonds.Touched[first / T.Count] = true;
        return true;
    }

    /// <summary>How far the ends of a bond, and of those beside it, have moved apart.</summary>
    [MethodImpl(Apart)]
    private (T X, T Y, T Z) Parting(BondPair* pair, int way, in Moves moves, double* present)
    {
        nint step = pair->Step(way);
        T x = T.Load(moves.X + step) - T.Load(moves.X),
            y = T.Load(moves.Y + step) - T.Load(moves.Y),
            z = TSpace.IsSolid ? T.Load(moves.Z + step) - T.Load(moves.Z) : default;
        for (int k = 0; k < 2 * sides.Length; k++)
        {
            if (Math.Abs(pair->Unit[k / 2]) == 1)
                continue;
            nint side = k % 2 == 0 ? sides[k / 2] : -sides[k / 2];
            T whole = Softening.BesideWeight * Whole(present + side, step);
            x = T.MulAdd(whole, T.Load(moves.X + side + step) - T.Load(moves.X + side), x);
            y = T.MulAdd(whole, T.Load(moves.Y + side + step) - T.Load(moves.Y + side), y);
            if (TSpace.IsSolid)
                z = T.MulAdd(whole, T.Load(moves.Z + side + step) - T.Load(moves.Z + side), z);
        }

        return (x, y, z);
    }

    /// <summary>r times the nearness.</summary>
    [MethodImpl(Apart)]
    private T AtTip(BondPair* pair, int way, in Moves moves, double* present, T r)
    {
        nint step = pair->Step(way);
        T excess = default,
            jumps = default;
        for (int axis = 0; axis < sides.Length; axis++)
        {
            if (Math.Abs(pair->Unit[axis]) != 1)
                excess = T.Min(excess, Excess(pair, way, moves, present, sides[axis], r));
            if (stepWeight > 0)
                jumps += Jump(moves, present, step, sides[axis]);
        }

        excess *= Reserve.Gain;
        if (stepWeight > 0)
            excess = T.Min(excess, r * T.MulAdd(stepWeight, jumps, -Softening.LeastStep));
        return Whole(present, step) * T.Min(T.Max(excess, r), default);
    }

    /// <summary>The <see cref="Crystal.Skew"/> and the <see cref="Crystal.Sway"/> in a sheet.</summary>
    [MethodImpl(Apart)]
    private (T Skew, T Sway) Direction((T X, T Y, T Z) pull, Vector3D bond)
    {
        var (x, y, _) = pull;
        bool isSquare = crystal!.Value.Fold == 4;
        T inverse = 1.0 / T.MulAdd(x, x, T.MulAdd(y, y, 1e-300));
        T cos2 = inverse * (x * x - y * y),
            sin2 = inverse * (x + x) * y;
        T cos = isSquare ? cos2 * cos2 - sin2 * sin2 : cos2 * T.MulAdd(4.0 * cos2, cos2, -3.0),
            sin = isSquare ? (cos2 + cos2) * sin2 : sin2 * T.MulAdd(-4.0 * sin2, sin2, 3.0);
        T square = T.MulAdd(-cosine / 2, cos, T.MulAdd(-sine / 2, sin, 0.5));
        return (square * square, (cosine * sin - sine * cos) * (2 * bond.X * bond.Y * cos2 - (bond.X * bond.X - bond.Y * bond.Y) * sin2));
    }
}
