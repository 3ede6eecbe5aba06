using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Laws;

/// <summary>
/// The loops of <see cref="SheetChunk{T, TSpan}"/> for intact chunks at an instant, with the same bits. Loads limit those loops, so these
/// take two chunks side by side, and load each constant once for both. A vector type of twice the width would exhaust what the compiler
/// inlines.
/// </summary>
internal sealed unsafe class BulkChunks<T>(StableStencil stencil)
    where T : struct, ILanes<T>
{
    private const MethodImplOptions Apart = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private readonly int pairs = stencil.Bonds.Length / 2,
        gradients = stencil.GradientPairs;

    /// <summary>Whether the processor has the 32 registers that the forces of two chunks need.</summary>
    public bool HasRoom { get; } = Avx512F.IsSupported || AdvSimd.Arm64.IsSupported;

    [MethodImpl(Apart)]
    public bool Pressure(BondPair* pair, in SheetRow row, nint k)
    {
        nint plane = row.Plane;
        double* x = row.X + k,
            y = row.Y + k,
            pressure = row.Pressures + k,
            gradient = pressure + 2 * plane;
        T ownX = T.Load(x),
            ownY = T.Load(y),
            nextX = T.Load(x + T.Count),
            nextY = T.Load(y + T.Count),
            coupled = default,
            nextCoupled = default,
            excess = default;
        Strengths<T, IntactChunk> whole = default;
        for (BondPair* plain = pair + gradients, end = pair + pairs; pair < end; pair++)
        {
            var lanes = pair->Spread<T>();
            Deformed<T> ahead = lanes.Ahead(x, y, ownX, ownY),
                behind = lanes.Behind(x, y, ownX, ownY),
                nextAhead = lanes.Ahead(x + T.Count, y + T.Count, nextX, nextY),
                nextBehind = lanes.Behind(x + T.Count, y + T.Count, nextX, nextY);
            excess = T.Max(excess, pair->Excess(T.Max(T.Max(ahead.P, behind.P), T.Max(nextAhead.P, nextBehind.P))));
            coupled = pair->AddCoupled(whole, ahead.R, behind.R, coupled);
            nextCoupled = pair->AddCoupled(whole, nextAhead.R, nextBehind.R, nextCoupled);
            if (pair >= plain)
                continue;
            T.Store(pair->GradientTerm(whole, ahead.R, behind.R), gradient);
            T.Store(pair->GradientTerm(whole, nextAhead.R, nextBehind.R), gradient + T.Count);
            gradient += plane;
        }

        T.Store(coupled, pressure);
        T.Store(nextCoupled, pressure + T.Count);
        T.Store(0.5, pressure + plane);
        T.Store(0.5, pressure + plane + T.Count);
        return T.AllAtMost(excess, default);
    }

    /// <param name="forces">The ring's, once <see cref="Begin"/> has been called for both chunks.</param>
    [MethodImpl(Apart)]
    public void Force(BondPair* pair, in SheetRow row, nint k, nint* step, double* forces)
    {
        nint plane = row.Plane;
        double* x = row.X + k,
            y = row.Y + k,
            pressure = row.Pressures + k;
        T ownX = T.Load(x),
            ownY = T.Load(y),
            own = T.Load(pressure),
            nextX = T.Load(x + T.Count),
            nextY = T.Load(y + T.Count),
            next = T.Load(pressure + T.Count);
        forces += k;
        Pulls<T> forth = Begun(forces, plane),
            back = Begun(forces + 2 * plane, plane),
            nextForth = Begun(forces + T.Count, plane),
            nextBack = Begun(forces + T.Count + 2 * plane, plane);
        BondPair* end = pair + pairs;

        // Each bond is finished before the next is begun, or the registers would not do.
        for (pair += gradients, step += 2 * gradients; pair < end; pair++, step += 2)
        {
            var lanes = pair->Spread<T>();
            var (ahead, behind) = (step[0], step[1]);
            var bond = lanes.Ahead(x, y, ownX, ownY);
            forth.Add(bond, lanes.Pull(bond.R, T.Load(pressure + ahead) + own));
            bond = lanes.Ahead(x + T.Count, y + T.Count, nextX, nextY);
            nextForth.Add(bond, lanes.Pull(bond.R, T.Load(pressure + ahead + T.Count) + next));
            bond = lanes.Behind(x, y, ownX, ownY);
            back.Add(bond, lanes.Pull(bond.R, T.Load(pressure + behind) + own));
            bond = lanes.Behind(x + T.Count, y + T.Count, nextX, nextY);
            nextBack.Add(bond, lanes.Pull(bond.R, T.Load(pressure + behind + T.Count) + next));
        }

        T.Store(forth.X + back.X, forces);
        T.Store(forth.Y + back.Y, forces + plane);
        T.Store(nextForth.X + nextBack.X, forces + T.Count);
        T.Store(nextForth.Y + nextBack.Y, forces + plane + T.Count);
    }

    /// <summary>The same for one chunk.</summary>
    [MethodImpl(Apart)]
    public void ForceOfOne(BondPair* pair, in SheetRow row, nint k, nint* step, double* forces)
    {
        nint plane = row.Plane;
        double* x = row.X + k,
            y = row.Y + k,
            pressure = row.Pressures + k;
        T ownX = T.Load(x),
            ownY = T.Load(y),
            own = T.Load(pressure);
        forces += k;
        Pulls<T> forth = Begun(forces, plane),
            back = Begun(forces + 2 * plane, plane);
        BondPair* end = pair + pairs;
        for (pair += gradients, step += 2 * gradients; pair < end; pair++, step += 2)
        {
            var lanes = pair->Spread<T>();
            var bond = lanes.Ahead(x, y, ownX, ownY);
            forth.Add(bond, lanes.Pull(bond.R, T.Load(pressure + step[0]) + own));
            bond = lanes.Behind(x, y, ownX, ownY);
            back.Add(bond, lanes.Pull(bond.R, T.Load(pressure + step[1]) + own));
        }

        T.Store(forth.X + back.X, forces);
        T.Store(forth.Y + back.Y, forces + plane);
    }

    /// <summary>
    /// Sums one chunk's forces from the pairs with a gradient term, which come first, into all four planes of the forces.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(BondPair* pair, in SheetRow row, nint k, nint* step, double* forces)
    {
        if (gradients > 0)
            Graded(pair, row, k, step, forces + k);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Pulls<T> Begun(double* sum, nint plane) => gradients == 0 ? default : new() { X = T.Load(sum), Y = T.Load(sum + plane) };

    [MethodImpl(Apart)]
    private void Graded(BondPair* pair, in SheetRow row, nint k, nint* step, double* sums)
    {
        double* x = row.X + k,
            y = row.Y + k,
            pressure = row.Pressures + k,
            term = pressure + 2 * row.Plane;
        T ownX = T.Load(x),
            ownY = T.Load(y),
            own = T.Load(pressure);
        Pulls<T> forth = default,
            back = default;
        for (BondPair* end = pair + gradients; pair < end; pair++, step += 2, term += row.Plane)
        {
            var lanes = pair->Spread<T>();
            var bond = lanes.Ahead(x, y, ownX, ownY);
            T pull = lanes.Pull(bond.R, T.Load(pressure + step[0]) + own);
            forth.Add(bond, pair->AddGradientPull(T.Load(term) - T.Load(term + step[0]), pull));
            bond = lanes.Behind(x, y, ownX, ownY);
            pull = lanes.Pull(bond.R, T.Load(pressure + step[1]) + own);
            back.Add(bond, pair->AddGradientPull(T.Load(term + step[1]) - T.Load(term), pull));
        }

        T.Store(forth.X, sums);
        T.Store(forth.Y, sums + row.Plane);
        T.Store(back.X, sums + 2 * row.Plane);
        T.Store(back.Y, sums + 3 * row.Plane);
    }
}
