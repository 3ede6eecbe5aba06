using System.Runtime.CompilerServices;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Forces;

/// <summary>Doubles that start on a cache line and never move, so that kernels can hold pointers to them.</summary>
internal sealed unsafe class NodeArray
{
    private readonly double[] storage;
    private readonly int start;

    public NodeArray(int length)
    {
        storage = GC.AllocateArray<double>(length + TileLayout.Line, pinned: true);
        start = (int)(-(nint)Unsafe.AsPointer(ref storage[0]) / sizeof(double) & (TileLayout.Line - 1));
        Length = length;
    }

    public int Length { get; }

    /// <summary>Valid only while this object is alive.</summary>
    public double* Pointer => (double*)Unsafe.AsPointer(ref storage[start]);

    public Span<double> Span => storage.AsSpan(start, Length);

    public ref double this[int index] => ref storage[start + index];
}

/// <summary>A vector at every slot of a <see cref="TileLayout"/>, one array per component.</summary>
internal sealed class NodeField(TileLayout layout)
{
    public NodeArray X { get; } = new(layout.Length);

    public NodeArray Y { get; } = new(layout.Length);

    /// <summary>Null in a sheet.</summary>
    public NodeArray? Z { get; } = layout.Grid.IsSolid ? new(layout.Length) : null;

    public int Dimensions => Z is null ? 2 : 3;

    public Vector3D this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(X[index], Y[index], Z?[index] ?? 0);
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            X[index] = value.X;
            Y[index] = value.Y;
            Z?[index] = value.Z;
        }
    }

    public NodeArray Component(int axis) =>
        axis == 0 ? X
        : axis == 1 ? Y
        : Z!;

    public void CopyTo(NodeField other)
    {
        for (int axis = 0; axis < Dimensions; axis++)
            Component(axis).Span.CopyTo(other.Component(axis).Span);
    }

    public void Clear()
    {
        for (int axis = 0; axis < Dimensions; axis++)
            Component(axis).Span.Clear();
    }

    /// <summary>One component along one of a box's <see cref="NodeBox.Lines"/>.</summary>
    public Span<double> Line(int axis, NodeBox box, int line) => Component(axis).Span.Slice(layout.Index(box.Line(line)), box.Width);

    /// <summary>How many values a box has.</summary>
    public int Size(NodeBox box) => checked(Dimensions * (int)box.Count);

    /// <summary>Copies a box out: its x components line by line, then its y components, and so on.</summary>
    public void Export(NodeBox box, Span<double> values) => Copy(box, values, export: true);

    public void Import(NodeBox box, Span<double> values) => Copy(box, values, export: false);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Copy(NodeBox box, Span<double> values, bool export)
    {
        int up = layout.Step(Offset.Along(1));
        for (int k = 0, at = 0, width = box.Width; k < Dimensions * box.Depth; k++)
        {
            var own = Component(k / box.Depth).Span;
            int index = layout.Index(new(box.Left, box.Bottom, box.Back + k % box.Depth));
            for (int row = box.Bottom; row < box.Top; row++, index += up, at += width)
            {
                if (export)
                    own.Slice(index, width).CopyTo(values[at..]);
                else
                    values.Slice(at, width).CopyTo(own[index..]);
            }
        }
    }
}
