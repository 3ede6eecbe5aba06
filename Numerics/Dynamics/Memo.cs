using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Dynamics;

/// <summary>What a <see cref="Memo"/> holds. Checkpoints store these numbers.</summary>
internal enum MemoKind
{
    /// <summary>The step at which near pairs are next listed, and how near they were asked to be.</summary>
    Listing = -5,

    /// <summary>Of a tool, and one step earlier.</summary>
    Shift = -4,
    EarlierShift = -3,

    /// <summary>A row of the cell's.</summary>
    Strain = -2,

    /// <summary>The thermal strain of a kind of material.</summary>
    Heat = -1,

    /// <summary>The friction on a crack's face, from another node, and from a tool.</summary>
    FaceGrip = 0,
    PairGrip = 1,
    ToolGrip = 2,

    /// <summary>A node's displacement when near pairs were last listed.</summary>
    Anchor = 3,
}

/// <summary>A vector that a prediction carries from step to step, besides displacements and damage.</summary>
/// <param name="Number">Of the tool, the row, the kind or the other node.</param>
internal readonly record struct Memo(MemoKind Kind, Node Node, long Number, Vector3D Value)
{
    /// <summary>Whether it belongs to no node, and every tile has it.</summary>
    public bool IsShared => Kind < 0;

    public static IEnumerable<Memo> Read(double[] values) =>
        values
            .Chunk(8)
            .Select(row => new Memo(
                (MemoKind)(int)row[0],
                new((int)row[1], (int)row[2], (int)row[3]),
                (long)row[4],
                new(row[5], row[6], row[7])
            ));

    public double[] Values() => [(int)Kind, Node.Column, Node.Row, Node.Layer, Number, Value.X, Value.Y, Value.Z];
}
