using System.Runtime.CompilerServices;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Forces;

/// <summary>
/// What to do with the force density f on each node: target ← Keep·u + Carry·(u − target) + Gain·f/ρ. With the step
/// before in the target, that is a step of central differences, done while the force is still in the cache.
/// </summary>
/// <param name="Damage">Whether bonds first weaken to match their stretch.</param>
/// <param name="Limit">A node whose target lies further than this from Keep·u has run away.</param>
internal readonly record struct Update(double Keep, double Carry, double Gain, bool Damage, double Limit = double.MaxValue)
{
    /// <summary>Writes f/ρ.</summary>
    public static Update Acceleration(bool damage) => new(0, 0, 1, damage);

    /// <summary>Updates one component of a vector of nodes, and returns the size of its move.</summary>
    /// <param name="mask">0 in lanes past the last owned node. Those are ghosts, which stand still until the next exchange.</param>
    /// <param name="gain">With 1/ρ.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe T Move<T>(T mask, T gain, T force, double* now, double* target)
        where T : struct, ILanes<T>
    {
        T own = T.Load(now),
            move = mask * T.MulAdd(gain, force, Carry * (own - T.Load(target)));
        T.Store(T.MulAdd(Keep, own, move), target);
        return T.Abs(move);
    }
}

/// <summary>The internal forces on the nodes that a tile owns.</summary>
/// <param name="inverseDensity">1/ρ, by slot or, with a length of one row, by column.</param>
internal abstract class BondForces(TileLayout layout, NodeArray inverseDensity)
{
    /// <summary>What applying an update returns when no node has run away.</summary>
    public const int Bounded = int.MaxValue;

    protected TileLayout Layout { get; } = layout;

    protected NodeArray InverseDensity { get; } = inverseDensity;

    /// <summary>Updates the target at every owned node, and returns the first slot that ran away, or <see cref="Bounded"/>.</summary>
    public abstract int Apply(Update update, NodeField displacement, NodeField target, Workers workers);

    /// <summary>
    /// The same, and unless a node of the <see cref="Zones.Rim"/> runs away, says as soon as it can that the rim is done.
    /// </summary>
    public virtual int Apply(Update update, NodeField displacement, NodeField target, Workers workers, Action rimDone)
    {
        int runaway = Apply(update, displacement, target, workers);
        if (runaway == Bounded)
            rimDone();
        return runaway;
    }

    /// <summary>Applies an update with a force worked out one node at a time.</summary>
    protected int ApplyByNode(Update update, NodeField displacement, NodeField target, Workers workers, Func<int, Vector3D> force)
    {
        int runaway = Bounded;
        ForEachNode(Layout.Owned, workers, index =>
        {
            Vector3D move =
                update.Carry * (displacement[index] - target[index])
                + update.Gain * InverseDensity[index % InverseDensity.Length] * force(index);
            target[index] = update.Keep * displacement[index] + move;
            if (!(move.Abs().Sum() <= update.Limit))
                Lower(ref runaway, index);
        });
        return runaway;
    }

    protected void ForEachNode(NodeBox box, Workers workers, Action<int> visit) => workers.For(box.Lines, line =>
        {
            for (int index = Layout.Index(box.Line(line)), end = index + box.Width; index < end; index++)
                visit(index);
        });

    /// <summary>Lowers a slot to the first of some that have run away.</summary>
    protected static void NoteRunaway(ref int runaway, Update update, NodeField displacement, NodeField target, int first, int count)
    {
        for (int index = first; index < first + count; index++)
        {
            if (!((target[index] - update.Keep * displacement[index]).Abs().Sum() <= update.Limit))
                Lower(ref runaway, index);
        }
    }

    private static void Lower(ref int least, int value)
    {
        for (int seen = least; value < seen; seen = least)
            Interlocked.CompareExchange(ref least, value, seen);
    }
}
