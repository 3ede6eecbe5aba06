using System.Numerics;
using System.Runtime.CompilerServices;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Steppers;

/// <summary>The components of a tile's own nodes that no constraint holds.</summary>
internal sealed class Freedom(Tile tile, FieldAlgebra algebra)
{
    private (int Index, Vector3D Way)[] oblique = [];
    private bool isKnown;

    /// <summary>1 for a component that is free or under a roller, and 0 for any other, or a ghost or a void.</summary>
    public NodeField Mask { get; } = algebra.New();

    /// <summary>The mask times the density.</summary>
    public NodeField Weight { get; } = algebra.New();

    public (int Index, Vector3D Way)[] Held { get; private set; } = [];

    /// <summary>The slots of the tile's own nodes.</summary>
    public int[] Slots { get; } = [.. tile.Layout.Owned.Nodes().Select(tile.Layout.Index).Where(index => tile.Holds[index])];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(Span<Vector<double>> target, Span<Vector<double>> first, Span<Vector<double>> second)
    {
        for (int k = 0; k < target.Length; k++)
            target[k] = first[k] * second[k];
    }

    /// <summary>Reads what the conditions last held. Returns whether that has changed.</summary>
    public bool Update()
    {
        (int Index, Vector3D Way)[] held = [.. tile.Conditions.Held()];
        if (isKnown && held.SequenceEqual(Held))
            return false;
        (Held, isKnown) = (held, true);
        oblique = [.. held.Where(one => one.Way.Abs().Sum() != 1)];
        foreach (int index in Slots)
            Mask[index] = new(1, 1, 1);
        foreach (var (index, way) in held.Where(one => one.Way.Abs().Sum() == 1))
            Mask[index] = Mask[index].Times(new Vector3D(1, 1, 1) - way.Abs());
        Fill(Weight, tile.Density);
        return true;
    }

    /// <summary>Writes the mask times a value for each slot.</summary>
    public void Fill(NodeField field, Func<int, double> value)
    {
        foreach (int index in Slots)
            field[index] = value(index) * Mask[index];
    }

    /// <summary>Takes off all that is held.</summary>
    public void Confine(NodeField field)
    {
        algebra.Each((_, of) => Multiply(of(field), of(Mask), of(field)));
        Roll(field);
    }

    /// <summary>Takes off what oblique rollers hold.</summary>
    public void Roll(NodeField field)
    {
        foreach (var (index, way) in oblique)
            field[index] -= field[index].Dot(way) * way;
    }
}
