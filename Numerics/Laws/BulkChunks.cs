using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Laws;

internal static class BulkChunks
{
    /// <summary>Whether the processor has the 32 registers that they need.</summary>
    public static bool Fit =>
        Environment.GetEnvironmentVariable("TW") is { } e ? e == "1" : Avx512F.IsSupported || AdvSimd.Arm64.IsSupported;
}

/// <summary>
/// The loops of <see cref="SheetChunk{T, TSpan}"/> for two intact chunks side by side, with the same bits. Loads limit those loops, and
/// these load each constant of a bond once for both. A vector type of twice the width would exhaust what the compiler inlines.
/// </summary>
internal sealed unsafe class BulkChunks<T>(StableStencil stencil)
    where T : struct, ILanes<T>
{
    private const MethodImplOptions Apart = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private readonly int pairs = stencil.Bonds.Length / 2,
        gradients = stencil.GradientPairs;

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
            Deformed<T> ahead = pair->Ahead(x, y, ownX, ownY),
                behind = pair->Behind(x, y, ownX, ownY),
                nextAhead = pair->Ahead(x + T.Count, y + T.Count, nextX, nextY),
                nextBehind = pair->Behind(x + T.Count, y + T.Count, nextX, nextY);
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

    [MethodImpl(Apart)]
    public void Force(BondPair* pair, in SheetRow row, nint k, nint* step, double* forces)
    {
        nint plane = row.Plane;
        double* x = row.X + k,
            y = row.Y + k,
            pressure = row.Pressures + k,
            gradient = pressure + 2 * plane;
        T ownX = T.Load(x),
            ownY = T.Load(y),
            own = T.Load(pressure),
            nextX = T.Load(x + T.Count),
            nextY = T.Load(y + T.Count),
            next = T.Load(pressure + T.Count);
        Pulls<T> forth = default,
            back = default,
            nextForth = default,
            nextBack = default;
        for (BondPair* plain = pair + gradients, end = pair + pairs; pair < end; pair++, step += 2)
        {
            Deformed<T> ahead = pair->Ahead(x, y, ownX, ownY),
                behind = pair->Behind(x, y, ownX, ownY),
                nextAhead = pair->Ahead(x + T.Count, y + T.Count, nextX, nextY),
                nextBehind = pair->Behind(x + T.Count, y + T.Count, nextX, nextY);
            T pull = pair->Pull(ahead.R, T.Load(pressure + step[0]) + own),
                pullBehind = pair->Pull(behind.R, T.Load(pressure + step[1]) + own),
                nextPull = pair->Pull(nextAhead.R, T.Load(pressure + step[0] + T.Count) + next),
                nextPullBehind = pair->Pull(nextBehind.R, T.Load(pressure + step[1] + T.Count) + next);
            if (pair < plain)
            {
                pair->AddGradientPulls(gradient, step, ref pull, ref pullBehind);
                pair->AddGradientPulls(gradient + T.Count, step, ref nextPull, ref nextPullBehind);
                gradient += plane;
            }

            forth.Add(pull, ahead);
            back.Add(pullBehind, behind);
            nextForth.Add(nextPull, nextAhead);
            nextBack.Add(nextPullBehind, nextBehind);
        }

        forces += k;
        T.Store(forth.X + back.X, forces);
        T.Store(forth.Y + back.Y, forces + plane);
        T.Store(nextForth.X + nextBack.X, forces + T.Count);
        T.Store(nextForth.Y + nextBack.Y, forces + plane + T.Count);
    }
}
