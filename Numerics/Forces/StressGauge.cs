using System.Runtime.CompilerServices;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Forces;

/// <summary>Reads the energy density and the stress of nodes from their own bonds, changing nothing.</summary>
internal abstract class StressGauge
{
    /// <summary>Room that a row of results needs for a number of nodes.</summary>
    public static int Room(int nodes) => TileLayout.RoundUp(nodes);

    /// <summary>
    /// The energy density's symmetric bilinear form in two displacements, along a row from the tile's left edge. Given two
    /// successive steps, it is the potential energy that central differences conserve exactly.
    /// </summary>
    public abstract void Energy(NodeField first, NodeField second, int row, Span<double> energy);

    /// <summary>The Kirchhoff stress Σ (∂W/∂y) ⊗ y along a row; the Cauchy stress when strains are small.</summary>
    public abstract void Stress(NodeField displacement, int row, Span<double> xx, Span<double> yy, Span<double> xy);
}

internal sealed unsafe class StressGauge<T>(TileLayout layout, BondTable bonds, StableStencil stencil) : StressGauge
    where T : struct, ILanes<T>
{
    private readonly BondPair[] pairs = BondPair.Of(stencil, layout.Stride, null);
    private readonly double[] intact = [.. Enumerable.Repeat(1.0, (bonds.Bonds + 1) * T.Count)];
    private readonly double compliance = stencil.Compliance.Sum();

    public override void Energy(NodeField first, NodeField second, int row, Span<double> energy)
    {
        for (int k = 0, index = layout.Index(layout.Owned.Left, row); k < energy.Length; k += T.Count, index += T.Count)
        {
            double* x = first.X.Pointer + index,
                y = first.Y.Pointer + index,
                otherX = second.X.Pointer + index,
                otherY = second.Y.Pointer + index;
            fixed (
                double* strength = bonds.Chunks[index / T.Count],
                    result = energy.Slice(k, T.Count)
            )
            {
                if (strength is not null)
                    Energy(x, y, otherX, otherY, strength, result);
                else
                    IntactEnergy(x, y, otherX, otherY, result);
            }
        }
    }

    public override void Stress(NodeField displacement, int row, Span<double> xx, Span<double> yy, Span<double> xy)
    {
        for (int k = 0, index = layout.Index(layout.Owned.Left, row); k < xx.Length; k += T.Count, index += T.Count)
        {
            fixed (
                double* strength = bonds.Chunks[index / T.Count] ?? intact,
                    toXX = xx.Slice(k, T.Count),
                    toYY = yy.Slice(k, T.Count),
                    toXY = xy.Slice(k, T.Count)
            )
                Stress(displacement.X.Pointer + index, displacement.Y.Pointer + index, strength, toXX, toYY, toXY);
        }
    }

    /// <summary>Most nodes have no damage to look up, and no bond stretched past the knee.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void IntactEnergy(double* x, double* y, double* otherX, double* otherY, double* result)
    {
        T ownX = T.Load(x),
            ownY = T.Load(y),
            ownOtherX = T.Load(otherX),
            ownOtherY = T.Load(otherY),
            squares = default,
            sum = default,
            otherSum = default;
        foreach (ref readonly var pair in pairs.AsSpan())
        {
            T r = pair.Forward(x, y, ownX, ownY, out _, out _),
                rBack = pair.Backward(x, y, ownX, ownY, out _, out _);
            T other = pair.Forward(otherX, otherY, ownOtherX, ownOtherY, out _, out _),
                otherBack = pair.Backward(otherX, otherY, ownOtherX, ownOtherY, out _, out _);
            r = T.MulAdd(r, r, pair.Rest);
            rBack = T.MulAdd(rBack, rBack, pair.Rest);
            other = T.MulAdd(other, other, pair.Rest);
            otherBack = T.MulAdd(otherBack, otherBack, pair.Rest);
            squares = T.MulAdd(pair.Square, T.MulAdd(r, other, rBack * otherBack), squares);
            if (pair.Gradient != 0)
                squares = T.MulAdd(pair.Gradient * pair.Stretch, (r - rBack) * (other - otherBack), squares);
            sum = T.MulAdd(pair.Coupling, r + rBack, sum);
            otherSum = T.MulAdd(pair.Coupling, other + otherBack, otherSum);
        }

        T.Store(0.5 * T.MulAdd(stencil.Sign * sum, otherSum, squares), result);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Energy(double* x, double* y, double* otherX, double* otherY, double* strength, double* result)
    {
        T ownX = T.Load(x),
            ownY = T.Load(y),
            ownOtherX = T.Load(otherX),
            ownOtherY = T.Load(otherY);
        T squares = default,
            gradients = default,
            sum = default,
            otherSum = default,
            lost = default;
        for (int b = 0; b < pairs.Length; b++, strength += 2 * T.Count)
        {
            ref readonly var pair = ref pairs[b];
            T p = pair.Forward(x, y, ownX, ownY, out _, out _),
                pBack = pair.Backward(x, y, ownX, ownY, out _, out _);
            T r = pair.Extension(ref p),
                rBack = pair.Extension(ref pBack);
            p = pair.Forward(otherX, otherY, ownOtherX, ownOtherY, out _, out _);
            pBack = pair.Backward(otherX, otherY, ownOtherX, ownOtherY, out _, out _);
            T other = pair.Extension(ref p),
                otherBack = pair.Extension(ref pBack);
            T left = T.Abs(T.Load(strength)),
                leftBack = T.Abs(T.Load(strength + T.Count));
            squares = T.MulAdd(pair.Square, left * r * other + leftBack * rBack * otherBack, squares);
            gradients = T.MulAdd(pair.Gradient * pair.Stretch, left * leftBack * (r - rBack) * (other - otherBack), gradients);
            sum = T.MulAdd(pair.Coupling, left * r + leftBack * rBack, sum);
            otherSum = T.MulAdd(pair.Coupling, left * other + leftBack * otherBack, otherSum);
            lost = T.MulAdd(pair.Compliance, 2.0 - left - leftBack, lost);
        }

        T surface = T.Load(strength);
        T.Store(0.5 * (surface * squares + gradients + stencil.Sign * surface * otherSum * Pressure(surface, sum, lost)), result);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Stress(double* x, double* y, double* strength, double* toXX, double* toYY, double* toXY)
    {
        T ownX = T.Load(x),
            ownY = T.Load(y),
            surface = T.Load(strength + bonds.SurfaceRow * T.Count),
            sum = default,
            lost = default;
        for (int b = 0; b < pairs.Length; b++)
        {
            ref readonly var pair = ref pairs[b];
            T p = pair.Forward(x, y, ownX, ownY, out _, out _),
                pBack = pair.Backward(x, y, ownX, ownY, out _, out _);
            T left = T.Abs(T.Load(strength + 2 * b * T.Count)),
                leftBack = T.Abs(T.Load(strength + (2 * b + 1) * T.Count));
            sum = T.MulAdd(pair.Coupling, left * pair.Extension(ref p) + leftBack * pair.Extension(ref pBack), sum);
            lost = T.MulAdd(pair.Compliance, 2.0 - left - leftBack, lost);
        }

        T pressure = Pressure(surface, sum, lost),
            xx = default,
            yy = default,
            xy = default;
        for (int b = 0; b < pairs.Length; b++, strength += 2 * T.Count)
        {
            ref readonly var pair = ref pairs[b];
            T p = pair.Forward(x, y, ownX, ownY, out T alongX, out T alongY),
                pBack = pair.Backward(x, y, ownX, ownY, out T againstX, out T againstY);
            T r = pair.Extension(ref p),
                rBack = pair.Extension(ref pBack),
                left = T.Abs(T.Load(strength)),
                leftBack = T.Abs(T.Load(strength + T.Count));
            T gradient = pair.Slope * pair.Gradient * left * leftBack * (r - rBack),
                push = pair.Push * pressure;
            T pull = p * T.MulAdd(surface * left, T.MulAdd(pair.Spring / 2, r, push), gradient);
            T pullBack = pBack * (surface * leftBack * T.MulAdd(pair.Spring / 2, rBack, push) - gradient);
            xx += pull * alongX * alongX + pullBack * againstX * againstX;
            yy += pull * alongY * alongY + pullBack * againstY * againstY;
            xy += pull * alongX * alongY + pullBack * againstX * againstY;
        }

        T.Store(xx, toXX);
        T.Store(yy, toYY);
        T.Store(xy, toXY);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Pressure(T surface, T sum, T lost) => surface * sum / T.MulAdd(stencil.Sign, compliance - surface * (compliance - lost), 1.0);
}
