using System.Runtime.CompilerServices;

namespace Peridot.Numerics.Solvers;

/// <summary>
/// A symmetric positive matrix that keeps each row from its first entry to the diagonal, and its Cholesky factor in the same place.
/// Math.NET has no sparse factorisation, and every tile must get the same bits from its own.
/// </summary>
/// <param name="starts">The first column of each row.</param>
internal sealed class Skyline(int[] starts)
{
    private readonly double[][] rows = [.. starts.Select((start, row) => new double[row - start + 1])];

    /// <summary>Entries above the diagonal are passed over.</summary>
    public void Add(int row, int column, double value)
    {
        if (column <= row)
            rows[row][column - starts[row]] += value;
    }

    /// <summary>An unknown that those before it determine, to within rounding, is held at 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor()
    {
        for (int i = 0; i < rows.Length; i++)
        {
            double[] row = rows[i];
            for (int j = starts[i]; j < i; j++)
            {
                int from = Math.Max(starts[i], starts[j]);
                row[j - starts[i]] =
                    (row[j - starts[i]] - Dense.Dot(row.AsSpan(from - starts[i], j - from), rows[j].AsSpan(from - starts[j])))
                    * rows[j][^1];
            }

            // The diagonal is kept as its inverse.
            double pivot = row[^1] - Dense.Dot(row.AsSpan(..^1), row);
            row[^1] = pivot > 1e-13 * row[^1] ? 1 / Math.Sqrt(pivot) : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] values)
    {
        for (int i = 0; i < rows.Length; i++)
            values[i] = (values[i] - Dense.Dot(rows[i].AsSpan(..^1), values.AsSpan(starts[i]))) * rows[i][^1];
        for (int i = rows.Length - 1; i >= 0; i--)
            Dense.Add(values.AsSpan(starts[i]..i), -(values[i] *= rows[i][^1]), rows[i]);
    }
}
