using System.Runtime.CompilerServices;
using Peridot.Numerics.Forces;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Peridot.Numerics.Laws;

/// <summary>The part of a <see cref="BondPair"/> that a sheet's loops use for every bond, with its constants in vector registers.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct SheetPair<T>(nint step, nint back, T bondX, T bondY, T shift, T rest, T spring, T push)
    where T : struct, ILanes<T>
{
    /// <summary>The bond of a vector of nodes at (x, y) displaced by (ownX, ownY), as if it were short of the knee.</summary>
    [MethodImpl(AggressiveInlining)]
    public Deformed<T> Ahead(double* x, double* y, T ownX, T ownY) =>
        Measure(T.Load(x + step) - ownX + bondX, T.Load(y + step) - ownY + bondY);

    /// <summary>The same for the opposite bond. It rounds exactly as the bond ahead does at its other end.</summary>
    [MethodImpl(AggressiveInlining)]
    public Deformed<T> Behind(double* x, double* y, T ownX, T ownY) =>
        Measure(T.Load(x + back) - ownX - bondX, T.Load(y + back) - ownY - bondY);

    /// <summary>What multiplies γ p y in the force of a bond between nodes of the bulk.</summary>
    /// <param name="pressures">The sum of the <see cref="PressureLaw"/>'s results at its ends.</param>
    [MethodImpl(AggressiveInlining)]
    public T Pull(T r, T pressures) => T.MulAdd(r, spring, pressures * push);

    /// <summary>The same between any nodes.</summary>
    /// <param name="surface">The mean of their surface factors.</param>
    [MethodImpl(AggressiveInlining)]
    public T Pull(T r, T pressures, T surface) => T.MulAdd(surface * spring, r, pressures * push);

    [MethodImpl(AggressiveInlining)]
    public Deformed<T> Measure(T x, T y)
    {
        Deformed<T> bond;
        bond.X = x;
        bond.Y = y;
        bond.P = T.MulAdd(x, x, T.MulAdd(y, y, shift));
        bond.R = T.MulAdd(bond.P, bond.P, rest);
        return bond;
    }
}

/// <summary>A sum of bonds' forces in a sheet.</summary>
internal struct Pulls<T>
    where T : struct, ILanes<T>
{
    public T X,
        Y;

    /// <param name="pull">What multiplies p y.</param>
    [MethodImpl(AggressiveInlining)]
    public void Add(in Deformed<T> bond, T pull)
    {
        pull *= bond.P;
        X = T.MulAdd(pull, bond.X, X);
        Y = T.MulAdd(pull, bond.Y, Y);
    }
}
