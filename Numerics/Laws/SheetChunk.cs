using System.Runtime.CompilerServices;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Laws;

/// <summary>
/// The two loops over the bonds of a vector of nodes in a sheet. Each node sums its own bonds in a fixed order, and every kind of chunk
/// gives an intact node the same bits.
/// </summary>
internal sealed unsafe class SheetChunk<T, TSpan>(StableStencil stencil)
    where T : struct, ILanes<T>
    where TSpan : struct, ITimeSpan
{
    private const MethodImplOptions Apart = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private readonly int pairs = stencil.Bonds.Length / 2,
        gradients = stencil.GradientPairs;
    private readonly PressureLaw node = new(stencil);

    /// <summary>For a <see cref="WholeStep"/>, from a node's displacement at its end to that at its start.</summary>
    private nint toStartX,
        toStartY;

    public void Span(NodeField start, NodeField end) =>
        (toStartX, toStartY) = ((nint)(start.X.Pointer - end.X.Pointer), (nint)(start.Y.Pointer - end.Y.Pointer));

    /// <summary>Writes the planes of a <see cref="RowRing"/>. Returns false if a bond that still holds is past its pair's alarm.</summary>
    /// <param name="k">The first node's place in the row.</param>
    [MethodImpl(Apart)]
    public bool Pressure<TChunk>(BondPair* pair, in SheetRow row, nint k, double* strength)
        where TChunk : struct, IChunk
    {
        nint plane = row.Plane;
        double* x = row.X + k,
            y = row.Y + k,
            pressure = row.Pressures + k,
            gradient = pressure + 2 * plane;
        T ownX = T.Load(x),
            ownY = T.Load(y),
            coupled = default,
            lost = default,
            excess = default;
        for (BondPair* plain = pair + gradients, end = pair + pairs; pair < end; pair++)
        {
            var lanes = pair->Spread<T>();
            Deformed<T> ahead = Measure<TChunk>(pair, lanes, 1, x, y, ownX, ownY),
                behind = Measure<TChunk>(pair, lanes, -1, x, y, ownX, ownY);
            var left = new Strengths<T, TChunk>(strength);
            excess = T.Max(excess, pair->Excess(left, ahead.P, behind.P));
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
        return TSpan.IsWholeStep || T.AllAtMost(excess * T.Load(row.Mask + k), default);
    }

    /// <summary>Writes the forces along x, and those along y one plane further.</summary>
    /// <param name="step">The ring's <see cref="RowRing.Steps"/>.</param>
    [MethodImpl(Apart)]
    public void Force<TChunk>(BondPair* pair, in SheetRow row, nint k, double* strength, nint* step, double* forces)
        where TChunk : struct, IChunk
    {
        nint plane = row.Plane;
        double* x = row.X + k,
            y = row.Y + k,
            pressure = row.Pressures + k,
            surface = pressure + plane,
            gradient = pressure + 2 * plane;
        T ownX = T.Load(x),
            ownY = T.Load(y),
            own = T.Load(pressure),
            ownSurface = typeof(TChunk) != typeof(IntactChunk) ? T.Load(surface) : default;
        Pulls<T> forth = default,
            back = default;
        for (BondPair* plain = pair + gradients, end = pair + pairs; pair < end; pair++, step += 2)
        {
            var lanes = pair->Spread<T>();
            Deformed<T> ahead = Measure<TChunk>(pair, lanes, 1, x, y, ownX, ownY),
                behind = Measure<TChunk>(pair, lanes, -1, x, y, ownX, ownY);
            var left = new Strengths<T, TChunk>(strength);
            T pull = typeof(TChunk) != typeof(IntactChunk)
                    ? left.Ahead(lanes.Pull(ahead.R, T.Load(pressure + step[0]) + own, T.Load(surface + step[0]) + ownSurface))
                    : lanes.Pull(ahead.R, T.Load(pressure + step[0]) + own),
                pullBehind = typeof(TChunk) != typeof(IntactChunk)
                    ? left.Behind(lanes.Pull(behind.R, T.Load(pressure + step[1]) + own, T.Load(surface + step[1]) + ownSurface))
                    : lanes.Pull(behind.R, T.Load(pressure + step[1]) + own);
            if (pair < plain)
            {
                T term = T.Load(gradient);
                pull = pair->AddGradientPull(term - T.Load(gradient + step[0]), pull);
                pullBehind = pair->AddGradientPull(T.Load(gradient + step[1]) - term, pullBehind);
                gradient += plane;
            }

            forth.Add(ahead, pull);
            back.Add(behind, pullBehind);
            if (TChunk.IsStored)
                strength += 2 * T.Count;
        }

        T.Store(forth.X + back.X, forces + k);
        T.Store(forth.Y + back.Y, forces + k + plane);
    }

    /// <summary>The bond ahead or, for a way of −1, the one behind: past the knee if need be, or as its mean over the step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Deformed<T> Measure<TChunk>(BondPair* pair, in SheetPair<T> lanes, int way, double* x, double* y, T ownX, T ownY)
        where TChunk : struct, IChunk
    {
        var bond = way > 0 ? lanes.Ahead(x, y, ownX, ownY) : lanes.Behind(x, y, ownX, ownY);
        if (typeof(TSpan) == typeof(WholeStep))
        {
            x += toStartX;
            y += toStartY;
            return pair->Mean(bond, way > 0 ? lanes.Ahead(x, y, T.Load(x), T.Load(y)) : lanes.Behind(x, y, T.Load(x), T.Load(y)));
        }

        if (typeof(TChunk) == typeof(StretchedChunk))
            pair->Extend(ref bond);
        return bond;
    }
}

/// <summary>Where the values of the first node in a row of a block lie.</summary>
/// <param name="mask">1 in the columns that count, and 0 in the padding.</param>
internal readonly unsafe struct SheetRow(NodeField displacement, int start, RowRing ring, int row, double* mask)
{
    public readonly double* X = displacement.X.Pointer + start,
        Y = displacement.Y.Pointer + start,
        Pressures = ring.Row(row),
        Mask = mask;

    public readonly nint Plane = ring.Plane;
}
