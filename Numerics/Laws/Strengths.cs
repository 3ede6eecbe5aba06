using System.Runtime.CompilerServices;
using Peridot.Numerics.Forces;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Peridot.Numerics.Laws;

/// <summary>Whether a chunk of nodes has γ stored. A kernel that is written once is compiled for each answer.</summary>
internal interface IChunk
{
    static abstract bool IsStored { get; }
}

/// <summary>Bulk material with every γ and surface factor 1.</summary>
internal readonly struct IntactChunk : IChunk
{
    public static bool IsStored => false;
}

internal readonly struct StoredChunk : IChunk
{
    public static bool IsStored => true;
}

/// <summary>A chunk with every γ 1, near nodes whose surface factor is not.</summary>
internal readonly struct NearSurfaceChunk : IChunk
{
    public static bool IsStored => false;
}

/// <summary>A chunk in which a bond that still holds is past the knee of its stretch.</summary>
internal readonly struct StretchedChunk : IChunk
{
    public static bool IsStored => true;
}

/// <summary>
/// γ of a bond and γ′ of its opposite, for a vector of nodes. In an <see cref="IntactChunk"/> the products compile to nothing, and
/// give the bits that stored ones would.
/// </summary>
internal readonly unsafe struct Strengths<T, TChunk>
    where T : struct, ILanes<T>
    where TChunk : struct, IChunk
{
    private readonly T ahead,
        behind;

    /// <param name="stored">The bond's row of its chunk in a <see cref="BondTable"/>, which the opposite bond's follows.</param>
    [MethodImpl(AggressiveInlining)]
    public Strengths(double* stored)
    {
        if (TChunk.IsStored)
        {
            ahead = T.Abs(T.Load(stored));
            behind = T.Abs(T.Load(stored + T.Count));
        }
    }

    /// <param name="ahead">As it is stored, and so is the other.</param>
    [MethodImpl(AggressiveInlining)]
    public Strengths(T ahead, T behind)
    {
        this.ahead = T.Abs(ahead);
        this.behind = T.Abs(behind);
    }

    /// <summary>γ a.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Ahead(T a) => TChunk.IsStored ? a * ahead : a;

    /// <summary>γ′ a.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Behind(T a) => TChunk.IsStored ? a * behind : a;

    /// <summary>γ γ′ a.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Both(T a) => TChunk.IsStored ? a * ahead * behind : a;

    /// <summary>γ a + γ′ b.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Sum(T a, T b) => TChunk.IsStored ? T.MulAdd(ahead, a, behind * b) : a + b;

    /// <summary>sum + weight (2 − γ − γ′).</summary>
    [MethodImpl(AggressiveInlining)]
    public T AddLost(double weight, T sum) => TChunk.IsStored ? T.MulAdd(weight, 2.0 - ahead - behind, sum) : sum;
}
