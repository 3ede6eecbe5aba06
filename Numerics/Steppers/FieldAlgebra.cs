using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Steppers;

/// <summary>Sums and products of whole fields, whose bits do not depend on the tiling.</summary>
internal sealed class FieldAlgebra(Tile tile, Workers workers, Peers peers)
{
    /// <summary>The slots that a thread takes at a time.</summary>
    private const int Band = 16384;

    private readonly int bands = (tile.Layout.Length + Band - 1) / Band;

    /// <summary>Takes the same run of slots from each of some fields.</summary>
    public delegate Span<Vector<double>> Reader(NodeField field);

    /// <summary>A number that rounds any term to one unit when it is added and taken off, so that such terms add without error.</summary>
    /// <param name="bound">Of the sum of their sizes.</param>
    public static double Rounder(double bound) => bound is > 1e-280 and < 1e280 ? Math.ScaleB(3, Math.ILogB(bound) + 2) : 0;

    public NodeField New() => new(tile.Layout);

    /// <summary>Runs a loop over every component of every slot, in runs that it is given the number of.</summary>
    public void Each(Action<int, Reader> loop) =>
        workers.For(bands * tile.Current.Dimensions, run =>
        {
            var (axis, band) = Math.DivRem(run, bands);
            loop(run, field =>
                MemoryMarshal.Cast<double, Vector<double>>(
                    field.Component(axis).Span.Slice(band * Band, Math.Min(Band, tile.Layout.Length - band * Band))
                )
            );
        });

    /// <summary>target ← a x + b y.</summary>
    public void Combine(NodeField target, double a, NodeField x, double b, NodeField y) =>
        Each((_, of) => Combine(of(target), a, of(x), b, of(y)));

    /// <summary>The greatest size of any component.</summary>
    public async ValueTask<double> GreatestAsync(NodeField field) => Math.Sqrt(await GreatestAsync(field, field));

    /// <summary>The inner product over all tiles. One of the two must be 0 at the ghosts.</summary>
    public async ValueTask<double> DotAsync(NodeField first, NodeField second)
    {
        double count = 3.0 * tile.Problem.Grid.Box.Count,
            greatest = await GreatestAsync(first, second),
            coarse = Rounder(count * greatest),
            fine = Rounder(count * Math.ScaleB(coarse, -53));
        if (coarse == 0)
            return greatest < 1 ? 0 : double.NaN;
        var parts = new (double High, double Low)[bands * first.Dimensions];
        Each((run, of) => parts[run] = Dot(of(first), of(second), coarse, fine));
        return (await peers.ReduceAsync([parts.Sum(part => part.High), parts.Sum(part => part.Low)], (a, b) => Dense.Sum([a, b]))).Sum();
    }

    public async ValueTask<double> NormAsync(NodeField field) => Math.Sqrt(await DotAsync(field, field));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Combine(Span<Vector<double>> target, double a, Span<Vector<double>> x, double b, Span<Vector<double>> y)
    {
        for (int k = 0; k < target.Length; k++)
            target[k] = a * x[k] + b * y[k];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double High, double Low) Dot(Span<Vector<double>> first, Span<Vector<double>> second, double coarse, double fine)
    {
        Vector<double> large = new(coarse),
            small = new(fine),
            high = default,
            low = default;
        for (int k = 0; k < first.Length; k++)
        {
            Vector<double> term = first[k] * second[k],
                rounded = large + term - large;
            high += rounded;
            low += small + (term - rounded) - small;
        }

        return (Vector.Sum(high), Vector.Sum(low));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Greatest(Span<Vector<double>> first, Span<Vector<double>> second)
    {
        Vector<double> most = default,
            any = default;
        for (int k = 0; k < first.Length; k++)
        {
            var size = Vector.Abs(first[k] * second[k]);
            (most, any) = (Vector.MaxNative(most, size), any + size);
        }

        double greatest = 0 * Vector.Sum(any);
        for (int lane = 0; lane < Vector<double>.Count; lane++)
            greatest = Math.Max(greatest, most[lane]);
        return greatest;
    }

    private async ValueTask<double> GreatestAsync(NodeField first, NodeField second)
    {
        var parts = new double[bands * first.Dimensions];
        Each((run, of) => parts[run] = Greatest(of(first), of(second)));
        return (await peers.MaxAsync(parts.Aggregate(Math.Max)))[0];
    }
}
