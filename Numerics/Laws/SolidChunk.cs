using System.Runtime.CompilerServices;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Laws;

/// <summary>The two loops over the bonds of a vector of nodes in a solid, and what the first hands to the second.</summary>
internal sealed unsafe class SolidChunk<T, TSpan>
    where T : struct, ILanes<T>
    where TSpan : struct, ITimeSpan
{
    private const MethodImplOptions Apart = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private readonly PressureLaw node;
    private readonly int pairs;
    private readonly double* pressures,
        surfaces;

    /// <summary>
    /// From the pressures to each plane of gradient terms. No call may be left in a loop, or it would spill every register.
    /// </summary>
    private readonly nint[] toGradients;

    /// <summary>For a <see cref="WholeStep"/>, from a node's displacement at its end to that at its start.</summary>
    private nint toStartX,
        toStartY,
        toStartZ;

    public SolidChunk(TileLayout layout, StableStencil stencil)
    {
        node = new PressureLaw(stencil);
        pairs = stencil.Bonds.Length / 2;
        Planes = [.. Enumerable.Range(0, 2 + stencil.GradientPairs).Select(_ => new NodeArray(layout.Length))];
        pressures = Planes[0].Pointer;
        surfaces = Planes[1].Pointer;
        toGradients = [.. Planes.Skip(2).Select(plane => (nint)(plane.Pointer - pressures))];
    }

    /// <summary>For every slot: the pressure, half the surface factor, and each gradient term.</summary>
    public NodeArray[] Planes { get; }

    public void Span(NodeField start, NodeField end)
    {
        Moves first = Moves.Of(start, 0),
            last = Moves.Of(end, 0);
        (toStartX, toStartY, toStartZ) = ((nint)(first.X - last.X), (nint)(first.Y - last.Y), (nint)(first.Z - last.Z));
    }

    /// <summary>Returns false if a bond that still holds is past its pair's alarm.</summary>
    [MethodImpl(Apart)]
    public bool Pressure<TChunk>(BondPair* pair, NodeField displacement, int index, double* strengths)
        where TChunk : struct, IChunk
    {
        double* x = displacement.X.Pointer + index,
            y = displacement.Y.Pointer + index,
            z = displacement.Z!.Pointer + index;
        float* strength = (float*)strengths;
        T ownX = T.Load(x),
            ownY = T.Load(y),
            ownZ = T.Load(z),
            coupled = default,
            lost = default,
            excess = default;
        for (int b = 0, count = pairs, gradients = toGradients.Length; b < count; b++, pair++, strength += 2 * T.Count)
        {
            nint step = pair->Step(1),
                back = -step;
            T zAhead = pair->ZAhead(T.Load(z + step) - ownZ),
                zBehind = pair->ZBehind(T.Load(z + back) - ownZ);
            Deformed<T> ahead = pair->Ahead(T.Load(x + step) - ownX, T.Load(y + step) - ownY, zAhead),
                behind = pair->Behind(T.Load(x + back) - ownX, T.Load(y + back) - ownY, zBehind);
            Complete<TChunk>(pair, new Moves(x, y, z), ref ahead, ref behind, ref zAhead, ref zBehind);
            var left = TChunk.IsStored ? new Strengths<T, TChunk>(T.Widen(strength), T.Widen(strength + T.Count)) : default;
            excess = T.Max(excess, pair->Excess(left, ahead.P, behind.P));
            coupled = pair->AddCoupled(left, ahead.R, behind.R, coupled);
            lost = pair->AddLost(left, lost);
            if (b < gradients)
                T.Store(pair->GradientTerm(left, ahead.R, behind.R), pressures + index + toGradients[b]);
        }

        T surface = TChunk.IsStored ? T.Widen(strength) : 1.0;
        T.Store(node.Pressure<T, TChunk>(surface, coupled, lost), pressures + index);
        T.Store(0.5 * surface, surfaces + index);
        return TSpan.IsWholeStep || T.AllAtMost(excess, default);
    }

    [MethodImpl(Apart)]
    public void Force<TChunk>(
        BondPair* pair,
        NodeField displacement,
        int index,
        double* strengths,
        out T forceX,
        out T forceY,
        out T forceZ
    )
        where TChunk : struct, IChunk
    {
        double* x = displacement.X.Pointer + index,
            y = displacement.Y.Pointer + index,
            z = displacement.Z!.Pointer + index,
            pressure = pressures + index,
            surface = surfaces + index;
        float* strength = (float*)strengths;
        T ownX = T.Load(x),
            ownY = T.Load(y),
            ownZ = T.Load(z),
            own = T.Load(pressure),
            ownSurface = T.Load(surface);
        T aheadX = default,
            aheadY = default,
            aheadZ = default,
            behindX = default,
            behindY = default,
            behindZ = default;
        for (int b = 0, count = pairs, gradients = toGradients.Length; b < count; b++, pair++, strength += 2 * T.Count)
        {
            nint step = pair->Step(1),
                back = -step;
            T zAhead = pair->ZAhead(T.Load(z + step) - ownZ),
                zBehind = pair->ZBehind(T.Load(z + back) - ownZ);
            Deformed<T> ahead = pair->Ahead(T.Load(x + step) - ownX, T.Load(y + step) - ownY, zAhead),
                behind = pair->Behind(T.Load(x + back) - ownX, T.Load(y + back) - ownY, zBehind);
            Complete<TChunk>(pair, new Moves(x, y, z), ref ahead, ref behind, ref zAhead, ref zBehind);
            T pushed = pair->Pushed(own),
                pull,
                pullBehind;
            if (typeof(TChunk) == typeof(IntactChunk))
            {
                pull = pair->SolidPull(ahead.R, T.Load(pressure + step), pushed, pair->Spring);
                pullBehind = pair->SolidPull(behind.R, T.Load(pressure + back), pushed, pair->Spring);
            }
            else
            {
                T stiffened = ownSurface * pair->Spring;
                pull = pair->SolidPull(ahead.R, T.Load(pressure + step), pushed, pair->Stiffened(T.Load(surface + step), stiffened));
                pullBehind = pair->SolidPull(behind.R, T.Load(pressure + back), pushed, pair->Stiffened(T.Load(surface + back), stiffened));
            }

            if (TChunk.IsStored)
            {
                pull *= T.Abs(T.Widen(strength));
                pullBehind *= T.Abs(T.Widen(strength + T.Count));
            }

            if (b < gradients)
            {
                double* gradient = pressure + toGradients[b];
                T ownGradient = T.Load(gradient);
                pull = pair->AddGradientPull(ownGradient - T.Load(gradient + step), pull);
                pullBehind = pair->AddGradientPull(T.Load(gradient + back) - ownGradient, pullBehind);
            }

            pull *= ahead.P;
            pullBehind *= behind.P;
            aheadX = T.MulAdd(pull, ahead.X, aheadX);
            aheadY = T.MulAdd(pull, ahead.Y, aheadY);
            aheadZ = T.MulAdd(pull, zAhead, aheadZ);
            behindX = T.MulAdd(pullBehind, behind.X, behindX);
            behindY = T.MulAdd(pullBehind, behind.Y, behindY);
            behindZ = T.MulAdd(pullBehind, zBehind, behindZ);
        }

        forceX = aheadX + behindX;
        forceY = aheadY + behindY;
        forceZ = aheadZ + behindZ;
    }

    /// <summary>Makes two measures those of the whole step, or makes them hold past the knee, if either is asked for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Complete<TChunk>(BondPair* pair, Moves moves, ref Deformed<T> ahead, ref Deformed<T> behind, ref T zAhead, ref T zBehind)
        where TChunk : struct, IChunk
    {
        if (TSpan.IsWholeStep)
        {
            var start = new Moves(moves.X + toStartX, moves.Y + toStartY, moves.Z + toStartZ);
            ahead = pair->Mean(ahead, pair->Unextended<T, Spatial>(start, 1));
            behind = pair->Mean(behind, pair->Unextended<T, Spatial>(start, -1));
            zAhead = 0.5 * (zAhead + pair->Z<T>(start, 1));
            zBehind = 0.5 * (zBehind + pair->Z<T>(start, -1));
        }
        else if (typeof(TChunk) == typeof(StretchedChunk))
        {
            pair->Extend(ref ahead);
            pair->Extend(ref behind);
        }
    }
}
