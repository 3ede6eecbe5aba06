using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace Peridot.Numerics.Solvers;

/// <summary>
/// The sums and products that learning spends its time in. Math.NET's managed versions are scalar and spread themselves
/// over the thread pool, which a silo needs for its messages.
/// </summary>
internal static class Dense
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        System.Numerics.Vector<double> even = default,
            odd = default;
        int width = System.Numerics.Vector<double>.Count,
            k = 0;
        for (; k + 2 * width <= a.Length; k += 2 * width)
        {
            even = Vector.MultiplyAddEstimate(Vector.Create(a[k..]), Vector.Create(b[k..]), even);
            odd = Vector.MultiplyAddEstimate(Vector.Create(a[(k + width)..]), Vector.Create(b[(k + width)..]), odd);
        }

        double sum = Vector.Sum(even + odd);
        for (; k < a.Length; k++)
            sum += a[k] * b[k];
        return sum;
    }

    /// <summary>Adds a multiple of some values to others. Each rounds the same wherever it lies among them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        int width = System.Numerics.Vector<double>.Count,
            k = 0;
        for (; k + width <= target.Length; k += width)
            (Vector.Create<double>(target[k..]) + factor * Vector.Create(source[k..])).CopyTo(target[k..]);
        for (; k < target.Length; k++)
            target[k] += factor * source[k];
    }

    /// <summary>Adds arrays of one length, in the order given.</summary>
    public static double[] Sum(IEnumerable<double[]> terms)
    {
        double[]? sum = null;
        foreach (double[] term in terms)
        {
            sum ??= new double[term.Length];
            for (int k = 0; k < sum.Length; k++)
                sum[k] += term[k];
        }

        return sum ?? [];
    }

    /// <summary>AᵀB.</summary>
    public static Matrix<double> Product(Matrix<double> a, Matrix<double> b)
    {
        double[] left = a.AsColumnMajorArray() ?? a.ToColumnMajorArray(),
            right = b.AsColumnMajorArray() ?? b.ToColumnMajorArray();
        int rows = a.RowCount;
        return Matrix<double>.Build.Dense(a.ColumnCount, b.ColumnCount, (i, j) =>
            Dot(left.AsSpan(i * rows, rows), right.AsSpan(j * rows, rows))
        );
    }
}
