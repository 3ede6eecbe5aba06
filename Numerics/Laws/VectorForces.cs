using System.Runtime.CompilerServices;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Operator;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Laws;

/// <summary>
/// The forces of <see cref="ScalarForces"/> in a sheet, a vector of nodes at a time. A tile is cut into blocks that share nothing
/// they write, and each block is swept once from bottom to top, the pressure pass running one horizon ahead of the
/// force pass. Each node sums its own bonds in a fixed order, and the code for damaged chunks gives intact nodes the same
/// bits as the code for intact ones, so results do not depend on where tiles, blocks or chunks begin.
/// </summary>
internal sealed unsafe class VectorForces<T, TSpan> : BondForces
    where T : struct, ILanes<T>
    where TSpan : struct, ITimeSpan
{
    /// <summary>Keeps the rows that a sweep needs at once within the second-level cache.</summary>
    private const int WidestBlock = 1024;

    /// <summary>As a crack grows, the threads' shares are cut anew this often.</summary>
    private const int CallsPerCut = 32;

    private readonly StableStencil stencil;
    private readonly BondTable bonds;
    private readonly BondPair[] breaking,
        frozen;
    private readonly int gradients;
    private readonly WeakeningPass<T, Planar>? weakening;
    private readonly PressureLaw node;
    private readonly NodeArray bondedColumns,
        ownedColumns;
    private readonly Stack<RowRing> rings = new();
    private readonly Action<int> sweep;
    private readonly Func<NodeField>? startOfStep;
    private readonly Dictionary<NodeBox, NodeBox[]> cuts = [];
    private NodeBox[] blocks = [];
    private int threads,
        calls,
        runaway;
    private (Update Update, NodeField Displacement, NodeField Target) job;

    /// <summary>For a <see cref="WholeStep"/>, from a node's displacement at its end to that at its start.</summary>
    private nint toStartX,
        toStartY;

    /// <param name="start">For a <see cref="WholeStep"/>, gives the displacement at its start.</param>
    public VectorForces(
        TileLayout layout,
        BondTable bonds,
        NodeArray inverseDensity,
        StableStencil stencil,
        Softening? softening,
        Func<NodeField>? start = null
    )
        : base(layout, inverseDensity)
    {
        this.bonds = bonds;
        startOfStep = start;
        this.stencil = stencil;
        breaking = BondPair.Of(stencil, layout, softening);
        frozen = BondPair.Of(stencil, layout, null);
        gradients = stencil.GradientPairs;
        weakening = softening is ({ IsCohesive: true } or { LooksAround: true }) and { } law
            ? new(law, layout, bonds, stencil.Spacing)
            : null;
        node = new PressureLaw(stencil);
        bondedColumns = new NodeArray(layout.Stride);
        ownedColumns = new NodeArray(layout.Stride);
        bondedColumns.Span.Slice(layout.Margin - layout.Reach, layout.Bonded.Width).Fill(1);
        ownedColumns.Span.Slice(layout.Margin, layout.Owned.Width).Fill(1);
        sweep = block => Sweep(blocks[block]);
    }

    public override int Apply(Update update, NodeBox region, NodeField displacement, NodeField target, Workers workers)
    {
        if (threads != workers.Count || (threads > 1 && ++calls % CallsPerCut == 0))
            cuts.Clear();
        threads = workers.Count;
        blocks = cuts.GetValueOrDefault(region) ?? (cuts[region] = Blocks.Cut(Layout, region, bonds, WidestBlock, threads));
        if (startOfStep?.Invoke() is { } first)
        {
            toStartX = (nint)(first.X.Pointer - displacement.X.Pointer);
            toStartY = (nint)(first.Y.Pointer - displacement.Y.Pointer);
        }

        job = (update, displacement, target);
        runaway = Bounded;
        workers.For(blocks.Length, sweep);
        return runaway;
    }

    private void Sweep(NodeBox block)
    {
        RowRing? ring;
        lock (rings)
            ring = rings.TryPop(out ring) ? ring : new RowRing(stencil, Layout.Reach, Math.Min(WidestBlock, Layout.Owned.Width));
        fixed (BondPair* pairs = job.Update.Damage ? breaking : frozen)
        {
            for (int row = block.Bottom - Layout.Reach; row < block.Top + Layout.Reach; row++)
            {
                Pressures(pairs, block, row, ring);
                if (row >= block.Bottom + Layout.Reach)
                    Forces(pairs, block, row - Layout.Reach, ring);
            }
        }

        lock (rings)
            rings.Push(ring);
    }

    /// <summary>Blocks overlap by a horizon here. Two threads may then weaken the same bond, but both write the same value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pressures(BondPair* pairs, NodeBox block, int row, RowRing ring)
    {
        int start = Layout.Index(new(block.Left, row)),
            lead = (Layout.Reach + T.Count - 1) / T.Count * T.Count;
        double* x = job.Displacement.X.Pointer + start,
            y = job.Displacement.Y.Pointer + start;
        double* pressures = ring.Row(row),
            bonded = bondedColumns.Pointer + start % Layout.Stride;
        for (int k = -lead, chunk = (start - lead) / T.Count, end = block.Width + Layout.Reach; k < end; k += T.Count, chunk++)
        {
            double[]? state = bonds.Chunks[chunk];
            if (state == bonds.Void)
            {
                // No γ multiplies a neighbour's gradient term.
                for (int plane = 0; plane < 2 + gradients; plane++)
                    T.Store(default, pressures + k + plane * ring.Plane);
                continue;
            }

            if (state is null && Pressure<IntactChunk>(pairs, x + k, y + k, pressures + k, ring.Plane, null, null, bonded + k))
                continue;
            fixed (
                double* strengths = state ?? bonds.Materialise(chunk),
                    discounts = bonds.Discounts(chunk)
            )
            fixed (BondPair* rest = job.Update.Damage && weakening is null ? breaking : frozen)
            {
                if (job.Update.Damage)
                    weakening?.Run(pairs, job.Displacement, start + k, strengths, discounts);
                if (!Pressure<StoredChunk>(rest, x + k, y + k, pressures + k, ring.Plane, strengths, discounts, null))
                    bonds.Touched[chunk] = true;
            }
        }
    }

    /// <summary>Returns false if a stored bond weakened, or an intact chunk has one near enough to that to need storage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private bool Pressure<TChunk>(
        BondPair* pair,
        double* x,
        double* y,
        double* pressure,
        nint plane,
        double* strength,
        double* discount,
        double* bonded
    )
        where TChunk : struct, IChunk
    {
        T ownX = T.Load(x),
            ownY = T.Load(y),
            coupled = default,
            lost = default,
            excess = -1.0;
        double* gradient = pressure + 2 * plane,
            first = strength;
        bool same = true;
        for (BondPair* plain = pair + gradients, end = pair + breaking.Length; pair < end; pair++)
        {
            Deformed<T> ahead = pair->Ahead(x, y, ownX, ownY),
                behind = pair->Behind(x, y, ownX, ownY);
            if (TSpan.IsWholeStep)
                AverageWithStart(pair, x, y, ref ahead, ref behind);
            if (!TChunk.IsStored)
            {
                excess = T.Max(excess, pair->Excess(ahead, behind));
            }
            else if (!TSpan.IsWholeStep && !T.AllAtMost(pair->Excess(ahead, behind), default))
            {
                pair->Extend(ref ahead);
                pair->Extend(ref behind);
                double* own = discount + (strength - first);
                same &= pair->Weaken(discount is null ? ahead.R : ahead.R * T.Load(own), strength);
                same &= pair->Weaken(discount is null ? behind.R : behind.R * T.Load(own + T.Count), strength + T.Count);
            }

            var left = new Strengths<T, TChunk>(strength);
            coupled = pair->AddCoupled(left, ahead.R, behind.R, coupled);
            lost = pair->AddLost(left, lost);
            if (pair < plain)
            {
                T.Store(pair->GradientTerm(left, ahead.R, behind.R), gradient);
                gradient += plane;
            }

            if (TChunk.IsStored)
                strength += 2 * T.Count;
        }

        T surface = TChunk.IsStored ? T.Load(strength) : 1.0;
        T.Store(node.Pressure<T, TChunk>(surface, coupled, lost), pressure);
        T.Store(0.5 * surface, pressure + plane);
        return TChunk.IsStored ? same : T.AllAtMost(excess * T.Load(bonded), default);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forces(BondPair* pairs, NodeBox block, int row, RowRing ring)
    {
        ring.Aim(row);
        int start = Layout.Index(new(block.Left, row));
        var update = job.Update;
        double* x = job.Displacement.X.Pointer + start,
            y = job.Displacement.Y.Pointer + start,
            pressures = ring.Row(row);
        double* targetX = job.Target.X.Pointer + start,
            targetY = job.Target.Y.Pointer + start;
        double* inverseDensity = InverseDensity.Pointer + start % InverseDensity.Length,
            owned = ownedColumns.Pointer + start % Layout.Stride;
        fixed (nint* steps = ring.Steps)
        {
            for (int k = 0, chunk = start / T.Count; k < block.Width; k += T.Count, chunk++)
            {
                T forceX,
                    forceY;
                if (bonds.Chunks[chunk] == bonds.Void)
                {
                    forceX = forceY = default;
                }
                else if (bonds.Chunks[chunk] is { } state)
                {
                    fixed (double* strengths = state)
                        Force<StoredChunk>(pairs, x + k, y + k, pressures + k, ring.Plane, steps, strengths, out forceX, out forceY);
                }
                else
                {
                    Force<IntactChunk>(pairs, x + k, y + k, pressures + k, ring.Plane, steps, null, out forceX, out forceY);
                }

                // Lanes past the last owned node are ghosts. They stand still here, and the next exchange overwrites them.
                T mask = T.Load(owned + k),
                    gain = update.Gain * T.Load(inverseDensity + k),
                    ownX = T.Load(x + k),
                    ownY = T.Load(y + k);
                T moveX = mask * T.MulAdd(gain, forceX, update.Carry * (ownX - T.Load(targetX + k)));
                T moveY = mask * T.MulAdd(gain, forceY, update.Carry * (ownY - T.Load(targetY + k)));
                T.Store(T.MulAdd(update.Keep, ownX, moveX), targetX + k);
                T.Store(T.MulAdd(update.Keep, ownY, moveY), targetY + k);
                if (!T.AllAtMost(T.Abs(moveX) + T.Abs(moveY), update.Limit))
                    NoteRunaway(ref runaway, update, job.Displacement, job.Target, start + k, T.Count);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Force<TChunk>(
        BondPair* pair,
        double* x,
        double* y,
        double* pressure,
        nint plane,
        nint* step,
        double* strength,
        out T forceX,
        out T forceY
    )
        where TChunk : struct, IChunk
    {
        double* surface = pressure + plane,
            gradient = pressure + 2 * plane;
        T ownX = T.Load(x),
            ownY = T.Load(y),
            own = T.Load(pressure),
            ownSurface = TChunk.IsStored ? T.Load(surface) : default;
        T aheadX = default,
            aheadY = default,
            behindX = default,
            behindY = default;
        for (BondPair* plain = pair + gradients, end = pair + breaking.Length; pair < end; pair++, step += 2)
        {
            Deformed<T> ahead = pair->Ahead(x, y, ownX, ownY),
                behind = pair->Behind(x, y, ownX, ownY);
            if (TSpan.IsWholeStep)
                AverageWithStart(pair, x, y, ref ahead, ref behind);
            T pull,
                pullBehind;
            if (TChunk.IsStored)
            {
                if (!TSpan.IsWholeStep)
                {
                    pair->Extend(ref ahead);
                    pair->Extend(ref behind);
                }

                var left = new Strengths<T, TChunk>(strength);
                pull = left.Ahead(pair->Pull(ahead.R, T.Load(pressure + step[0]) + own, T.Load(surface + step[0]) + ownSurface));
                pullBehind = left.Behind(pair->Pull(behind.R, T.Load(pressure + step[1]) + own, T.Load(surface + step[1]) + ownSurface));
                strength += 2 * T.Count;
            }
            else
            {
                pull = pair->Pull(ahead.R, T.Load(pressure + step[0]) + own);
                pullBehind = pair->Pull(behind.R, T.Load(pressure + step[1]) + own);
            }

            if (pair < plain)
            {
                T ownGradient = T.Load(gradient);
                pull = pair->AddGradientPull(ownGradient - T.Load(gradient + step[0]), pull);
                pullBehind = pair->AddGradientPull(T.Load(gradient + step[1]) - ownGradient, pullBehind);
                gradient += plane;
            }

            pull *= ahead.P;
            pullBehind *= behind.P;
            aheadX = T.MulAdd(pull, ahead.X, aheadX);
            aheadY = T.MulAdd(pull, ahead.Y, aheadY);
            behindX = T.MulAdd(pullBehind, behind.X, behindX);
            behindY = T.MulAdd(pullBehind, behind.Y, behindY);
        }

        forceX = aheadX + behindX;
        forceY = aheadY + behindY;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AverageWithStart(BondPair* pair, double* x, double* y, ref Deformed<T> ahead, ref Deformed<T> behind)
    {
        x += toStartX;
        y += toStartY;
        T ownX = T.Load(x),
            ownY = T.Load(y);
        ahead = pair->Mean(ahead, pair->Ahead(x, y, ownX, ownY));
        behind = pair->Mean(behind, pair->Behind(x, y, ownX, ownY));
    }
}
