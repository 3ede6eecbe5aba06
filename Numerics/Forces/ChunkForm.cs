using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Peridot.Numerics.Forces;

/// <summary>
/// How the values of a chunk of nodes lie in an array: a row of lanes for each bond. A solid's are compact: in single precision.
/// Chunks that are alike share one array, which a last element marks and nothing may change.
/// </summary>
internal readonly record struct ChunkForm(int Bonds, int Lanes, bool IsCompact)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsShared(double[] chunk) => chunk[^1] != 0;

    /// <summary>Marks an array as shared.</summary>
    public static double[] Shared(double[] chunk)
    {
        chunk[^1] = 1;
        return chunk;
    }

    /// <summary>One that is not shared.</summary>
    public static double[] Copy(double[] chunk) => [.. chunk.AsSpan(..^1), 0];

    public double[] Filled(int rows, Func<int, double> value)
    {
        var chunk = new double[rows * Lanes / (IsCompact ? 2 : 1) + 1];
        for (int slot = 0; slot < rows * Lanes; slot++)
            Write(chunk, slot, value(slot));
        return chunk;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Read(double[] chunk, int slot) => IsCompact ? MemoryMarshal.Cast<double, float>(chunk.AsSpan())[slot] : chunk[slot];

    /// <summary>The lanes of a row that are below a size, as bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Smaller(double[] chunk, int row, double size)
    {
        uint bits = 0;
        for (int lane = 0, slot = row * Lanes; lane < Lanes; lane += 2, slot += 2)
        {
            var two = IsCompact ? Vector128.Create(Read(chunk, slot), Read(chunk, slot + 1)) : Vector128.Create(chunk, slot);
            bits |= Vector128.LessThan(Vector128.Abs(two), Vector128.Create(size)).ExtractMostSignificantBits() << lane;
        }

        return bits;
    }

    public void Write(double[] chunk, int slot, double value)
    {
        if (IsCompact)
            MemoryMarshal.Cast<double, float>(chunk.AsSpan())[slot] = (float)value;
        else
            chunk[slot] = value;
    }
}

/// <summary>Compares arrays bit by bit.</summary>
internal sealed class SameValues<T> : IEqualityComparer<T[]>
    where T : unmanaged
{
    public static SameValues<T> Comparer { get; } = new();

    public bool Equals(T[]? x, T[]? y) => MemoryMarshal.AsBytes(x.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(y.AsSpan()));

    public int GetHashCode(T[] obj)
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(obj.AsSpan()));
        return hash.ToHashCode();
    }
}
