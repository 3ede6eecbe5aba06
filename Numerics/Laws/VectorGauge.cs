using System.Runtime.CompilerServices;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Laws;

/// <summary>The energy and the stress of <see cref="BondPair"/>'s law, a vector of nodes at a time.</summary>
internal sealed unsafe class VectorGauge<T, TSpace>(TileLayout layout, BondTable bonds, StableStencil stencil) : StressGauge
    where T : struct, ILanes<T>
    where TSpace : struct, ISpace
{
    private const MethodImplOptions Apart = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private readonly BondPair[] pairs = BondPair.Of(stencil, layout, null);
    private readonly PressureLaw node = new(stencil);
    private readonly int gradients = stencil.GradientPairs;

    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    public override void Energy(NodeField first, NodeField second, int start, Span<double> energy)
    {
        double* room = stackalloc double[2 * bonds.Bonds * T.Count + TileLayout.Line],
            one = (double*)(((nint)room + 63) & ~63),
            other = first == second ? one : one + bonds.Bonds * T.Count;
        for (int k = 0; k < energy.Length; k += T.Count)
        {
            fixed (
                double* strengths = bonds.Chunks[(start + k) / T.Count],
                    result = energy.Slice(k, T.Count)
            )
            {
                // In a sheet, a chunk without storage has no bond past the knee.
                if (!TSpace.IsSolid && strengths is null)
                {
                    T.Store(BulkEnergy(Moves.Of(first, start + k), Moves.Of(second, start + k)), result);
                    continue;
                }

                Measure(first, start + k, one);
                if (other != one)
                    Measure(second, start + k, other);
                bool whole = strengths is null || bonds.Chunks[(start + k) / T.Count] == bonds.Intact;
                T.Store(whole ? Energy<IntactChunk>(one, other, null, out _) : Energy<StoredChunk>(one, other, strengths, out _), result);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    public override void Stress(NodeField displacement, int start, Span<Symmetric> stress, Span<double> energy = default)
    {
        double* room = stackalloc double[(bonds.Bonds + 6) * T.Count + TileLayout.Line],
            parts = (double*)(((nint)room + 63) & ~63),
            stretches = parts + 6 * T.Count;
        for (int k = 0, lanes = T.Count; k < stress.Length; k += lanes)
        {
            double[] state = bonds.Chunks[(start + k) / lanes] ?? bonds.Intact;
            Measure(displacement, start + k, stretches);
            fixed (double* strengths = state, result = energy.IsEmpty ? default : energy.Slice(k, lanes))
            {
                T density =
                    state == bonds.Intact
                        ? Energy<IntactChunk>(stretches, stretches, null, out var pressure)
                        : Energy<StoredChunk>(stretches, stretches, strengths, out pressure);
                if (result is not null)
                    T.Store(density, result);
                if (state == bonds.Intact)
                    Stress<IntactChunk>(Moves.Of(displacement, start + k), null, pressure, parts);
                else
                    Stress<StoredChunk>(Moves.Of(displacement, start + k), strengths, pressure, parts);
            }

            for (int lane = 0; lane < Math.Min(lanes, stress.Length - k); lane++)
            {
                double* own = parts + lane;
                stress[k + lane] = new(own[0], own[lanes], own[2 * lanes], own[3 * lanes], own[4 * lanes], own[5 * lanes]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Strengths<T, TChunk> Left<TChunk>(double* strengths, int pair)
        where TChunk : struct, IChunk =>
        TChunk.IsStored ? new(TSpace.Load<T>(strengths, 2 * pair * T.Count), TSpace.Load<T>(strengths, (2 * pair + 1) * T.Count)) : default;

    /// <summary>Writes the r of every bond of a vector of nodes, laid out as γ is.</summary>
    [MethodImpl(Apart)]
    private void Measure(NodeField displacement, int index, double* stretches)
    {
        double* x = displacement.X.Pointer + index,
            y = displacement.Y.Pointer + index,
            z = TSpace.IsSolid ? displacement.Z!.Pointer + index : x;
        T ownX = T.Load(x),
            ownY = T.Load(y),
            ownZ = T.Load(z);
        foreach (ref readonly var pair in pairs.AsSpan())
        {
            nint step = pair.Step(1),
                back = -step;
            var ahead = TSpace.IsSolid
                ? pair.Ahead(T.Load(x + step) - ownX, T.Load(y + step) - ownY, pair.ZAhead(T.Load(z + step) - ownZ))
                : pair.Spread<T>().Ahead(x, y, ownX, ownY);
            var behind = TSpace.IsSolid
                ? pair.Behind(T.Load(x + back) - ownX, T.Load(y + back) - ownY, pair.ZBehind(T.Load(z + back) - ownZ))
                : pair.Spread<T>().Behind(x, y, ownX, ownY);
            pair.Extend(ref ahead);
            pair.Extend(ref behind);
            T.Store(ahead.R, stretches);
            T.Store(behind.R, stretches + T.Count);
            stretches += 2 * T.Count;
        }
    }

    [MethodImpl(Apart)]
    private T Energy<TChunk>(double* first, double* second, double* strengths, out T pressure)
        where TChunk : struct, IChunk
    {
        T springs = default,
            gradient = default,
            coupled = default,
            otherCoupled = default,
            lost = default;
        for (int b = 0; b < pairs.Length; b++, first += 2 * T.Count, second += 2 * T.Count)
        {
            ref readonly var pair = ref pairs[b];
            T ahead = T.Load(first),
                behind = T.Load(first + T.Count),
                otherAhead = T.Load(second),
                otherBehind = T.Load(second + T.Count);
            var left = Left<TChunk>(strengths, b);
            springs = pair.AddSprings(left, ahead * otherAhead, behind * otherBehind, springs);
            if (b < gradients)
                gradient = pair.AddGradientEnergy(pair.GradientTerm(left, ahead, behind), otherAhead, otherBehind, gradient);
            coupled = pair.AddCoupled(left, ahead, behind, coupled);
            otherCoupled = pair.AddCoupled(left, otherAhead, otherBehind, otherCoupled);
            lost = pair.AddLost(left, lost);
        }

        T surface = TChunk.IsStored ? TSpace.Load<T>(strengths, bonds.SurfaceRow * T.Count) : 1.0;
        pressure = node.Pressure<T, TChunk>(surface, coupled, lost);
        return node.Energy(surface, springs, gradient, pressure, otherCoupled);
    }

    /// <summary>The same in one loop, for intact nodes of a sheet that are short of the knee.</summary>
    [MethodImpl(Apart)]
    private T BulkEnergy(Moves first, Moves second)
    {
        T ownX = T.Load(first.X),
            ownY = T.Load(first.Y),
            otherX = T.Load(second.X),
            otherY = T.Load(second.Y),
            springs = default,
            gradient = default,
            coupled = default,
            otherCoupled = default;
        Strengths<T, IntactChunk> whole = default;
        for (int b = 0; b < pairs.Length; b++)
        {
            ref readonly var pair = ref pairs[b];
            var lanes = pair.Spread<T>();
            T ahead = lanes.Ahead(first.X, first.Y, ownX, ownY).R,
                behind = lanes.Behind(first.X, first.Y, ownX, ownY).R,
                otherAhead = lanes.Ahead(second.X, second.Y, otherX, otherY).R,
                otherBehind = lanes.Behind(second.X, second.Y, otherX, otherY).R;
            springs = pair.AddSprings(whole, ahead * otherAhead, behind * otherBehind, springs);
            if (b < gradients)
                gradient = pair.AddGradientEnergy(pair.GradientTerm(whole, ahead, behind), otherAhead, otherBehind, gradient);
            coupled = pair.AddCoupled(whole, ahead, behind, coupled);
            otherCoupled = pair.AddCoupled(whole, otherAhead, otherBehind, otherCoupled);
        }

        return node.Energy<T>(1.0, springs, gradient, coupled, otherCoupled);
    }

    /// <summary>Sums the forces of a node's own energy, which are those of bonds whose far ends contribute nothing.</summary>
    /// <param name="parts">Takes a vector for each part of a <see cref="Symmetric"/>.</param>
    [MethodImpl(Apart)]
    private void Stress<TChunk>(Moves moves, double* strengths, T pressure, double* parts)
        where TChunk : struct, IChunk
    {
        T surface = TChunk.IsStored ? 0.5 * TSpace.Load<T>(strengths, bonds.SurfaceRow * T.Count) : 0.5,
            xx = default,
            yy = default,
            xy = default,
            xz = default,
            yz = default,
            zz = default;
        for (int b = 0; b < pairs.Length; b++)
        {
            ref readonly var pair = ref pairs[b];
            Deformed<T> ahead = pair.At<T, TSpace>(moves, 1),
                behind = pair.At<T, TSpace>(moves, -1);
            var left = Left<TChunk>(strengths, b);
            var lanes = pair.Spread<T>();
            T gradient = pair.GradientTerm(left, ahead.R, behind.R);
            T pull = ahead.P * pair.AddGradientPull(gradient, left.Ahead(lanes.Pull(ahead.R, pressure, surface))),
                pullBehind = behind.P * pair.AddGradientPull(default(T) - gradient, left.Behind(lanes.Pull(behind.R, pressure, surface)));
            xx += pull * ahead.X * ahead.X + pullBehind * behind.X * behind.X;
            yy += pull * ahead.Y * ahead.Y + pullBehind * behind.Y * behind.Y;
            xy += pull * ahead.X * ahead.Y + pullBehind * behind.X * behind.Y;
            if (!TSpace.IsSolid)
                continue;
            T z = pair.Z<T>(moves, 1),
                zBehind = pair.Z<T>(moves, -1);
            (pull, pullBehind) = (pull * z, pullBehind * zBehind);
            xz = T.MulAdd(pull, ahead.X, T.MulAdd(pullBehind, behind.X, xz));
            yz = T.MulAdd(pull, ahead.Y, T.MulAdd(pullBehind, behind.Y, yz));
            zz = T.MulAdd(pull, z, T.MulAdd(pullBehind, zBehind, zz));
        }

        T.Store(xx, parts);
        T.Store(xy, parts + T.Count);
        T.Store(yy, parts + 2 * T.Count);
        T.Store(xz, parts + 3 * T.Count);
        T.Store(yz, parts + 4 * T.Count);
        T.Store(zz, parts + 5 * T.Count);
    }
}
