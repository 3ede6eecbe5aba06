using System.Runtime.CompilerServices;
using Peridot.Numerics.Forces;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Peridot.Numerics.Laws;

/// <summary>Whether nodes have a z. A kernel that is written once is compiled for each answer.</summary>
internal unsafe interface ISpace
{
    static abstract bool IsSolid { get; }

    /// <summary>A vector of a chunk's values, in the precision of its <see cref="ChunkForm"/>.</summary>
    static abstract T Load<T>(double* chunk, int slot)
        where T : struct, ILanes<T>;

    static abstract void Store<T>(T value, double* chunk, int slot)
        where T : struct, ILanes<T>;
}

internal readonly unsafe struct Planar : ISpace
{
    public static bool IsSolid => false;

    [MethodImpl(AggressiveInlining)]
    public static T Load<T>(double* chunk, int slot)
        where T : struct, ILanes<T> => T.Load(chunk + slot);

    [MethodImpl(AggressiveInlining)]
    public static void Store<T>(T value, double* chunk, int slot)
        where T : struct, ILanes<T> => T.Store(value, chunk + slot);
}

internal readonly unsafe struct Spatial : ISpace
{
    public static bool IsSolid => true;

    [MethodImpl(AggressiveInlining)]
    public static T Load<T>(double* chunk, int slot)
        where T : struct, ILanes<T> => T.Widen((float*)chunk + slot);

    [MethodImpl(AggressiveInlining)]
    public static void Store<T>(T value, double* chunk, int slot)
        where T : struct, ILanes<T> => T.Narrow(value, (float*)chunk + slot);
}

/// <summary>Where the displacement of a vector of nodes lies. A sheet has no <see cref="Z"/>.</summary>
internal readonly unsafe struct Moves(double* x, double* y, double* z)
{
    public readonly double* X = x,
        Y = y,
        Z = z;

    [MethodImpl(AggressiveInlining)]
    public static Moves Of(NodeField field, int index) => new Moves(field.X.Pointer, field.Y.Pointer, (field.Z ?? field.X).Pointer) + index;

    [MethodImpl(AggressiveInlining)]
    public static Moves operator +(Moves moves, nint slots) => new(moves.X + slots, moves.Y + slots, moves.Z + slots);
}
