using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Dynamics;

/// <summary>The part of a tile's <see cref="TileTotals"/> that one row has in all its layers.</summary>
internal sealed class RowTotals
{
    private readonly Tile tile;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowTotals(Tile tile, NodeBox row)
    {
        this.tile = tile;
        ExactSum kinetic = new(),
            elastic = new();
        double[] values = ArrayPool<double>.Shared.Rent(StressGauge.Room(row.Width));
        for (int line = 0; line < row.Lines; line++)
        {
            int first = tile.Layout.Index(row.Line(line));
            Nodes += tile.Holds.AsSpan(first, row.Width).Count(true);
            kinetic.Consume(Motion(first, values.AsSpan(0, row.Width)));
            Compression = Math.Max(Compression, LineCompression(first, row.Width));
        }

        ExactSum size = new();
        foreach (var part in tile.Parts)
        {
            var own = row.Intersect(part.Layout.Owned);
            for (int line = 0; line < own.Lines; line++)
            {
                int first = part.Layout.Index(own.Line(line));
                elastic.Consume(Energy(part, first, values, own.Width));
                Bonds += (long)part.Members.AsSpan(first, own.Width).Count(true) * part.Bonds.Bonds;
            }

            AddDamage(part, own, size);
        }

        ArrayPool<double>.Shared.Return(values);
        (Kinetic, Elastic, CrackSize) = (kinetic.Terms(), elastic.Terms(), size.Terms());
    }

    public long Nodes { get; }

    public long Bonds { get; private set; }

    public double[] Kinetic { get; }

    public double[] Elastic { get; }

    public double[] CrackSize { get; }

    public double MaxDamage { get; private set; }

    public CrackTip? Tip { get; private set; }

    public double Compression { get; }

    private double Volume => tile.Problem.Grid.CellVolume(tile.Problem.Thickness);

    /// <summary>Multiplies the values of the nodes that hold material, and clears the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<double> Scaled(Span<double> values, double factor, ReadOnlySpan<bool> holds)
    {
        foreach (ref var vector in MemoryMarshal.Cast<double, Vector<double>>(values))
            vector *= factor;
        foreach (ref double value in values[^(values.Length % Vector<double>.Count)..])
            value *= factor;
        for (int k = holds.IndexOf(false); k >= 0 && k < holds.Length; k++)
            values[k] = holds[k] ? values[k] : 0;
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Change(Span<double> values, int first, int step) =>
        Vector.Abs(Vector.Create<double>(values[(first + step)..]) - Vector.Create<double>(values[first..]));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddDamage(Part part, NodeBox row, ExactSum size)
    {
        var (bonds, specimen) = (part.Bonds, tile.Problem.Specimen);
        var origin = specimen.CrackOrigin();
        foreach (int index in bonds.StoredNodes(row))
        {
            if (!part.Members[index])
                continue;
            var (total, grown) = bonds.Damage(index);
            double shortfall = part.Seams?.Shortfall(index) ?? 0;
            Bonds -= bonds.Bonds - (long)(bonds.Get(index, bonds.InitialRow) + shortfall);
            MaxDamage = Math.Max(MaxDamage, total);
            if (grown != 0)
                size.Add(grown * bonds.Get(index, bonds.FamilyRow) / part.BondsPerCrack);
            if (grown >= TileTotals.FaceDamage && specimen.Grid.Position(part.Layout.Node(index)) is var position)
                Tip = CrackTip.Further(Tip, new CrackTip(position, specimen.Advance(position, origin)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> Motion(int first, Span<double> energies)
    {
        energies.Clear();
        double rate = tile.VelocityPerMove,
            volume = Volume;
        for (int axis = 0; axis < tile.Current.Dimensions; axis++)
        {
            Span<double> now = tile.Current.Component(axis).Span.Slice(first, energies.Length),
                before = tile.Previous.Component(axis).Span.Slice(first, energies.Length);
            int k = 0;
            for (int width = Vector<double>.Count; k + width <= energies.Length; k += width)
            {
                var speed = rate * (Vector.Create<double>(now[k..]) - Vector.Create<double>(before[k..]));
                (Vector.Create<double>(energies[k..]) + speed * speed).CopyTo(energies[k..]);
            }

            for (; k < energies.Length; k++)
                energies[k] += rate * (now[k] - before[k]) * (rate * (now[k] - before[k]));
        }

        var holds = tile.Holds.AsSpan(first, energies.Length);
        if (tile.IsUniform)
            return Scaled(energies, volume * tile.Problem.Material.Density / 2, holds);
        for (int k = 0; k < holds.Length; k++)
            energies[k] = holds[k] ? volume * tile.Density(first + k) * energies[k] / 2 : 0;
        return energies;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> Energy(Part part, int first, double[] room, int width)
    {
        var (current, other) = tile.Seen(part);
        part.Gauge.Energy(current, other, first, room.AsSpan(0, StressGauge.Room(width)));
        return Scaled(room.AsSpan(0, width), Volume, part.Members.AsSpan(first, width));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LineCompression(int first, int width)
    {
        Span<double> x = tile.Current.X.Span,
            y = tile.Current.Y.Span,
            z = tile.Current.Z is { } deep ? deep.Span : default;
        int above = tile.Layout.Step(Offset.Along(1)),
            beyond = tile.Layout.Step(Offset.Along(2));
        double slight = 0.1 * tile.Problem.Grid.MeanSpacing,
            greatest = 0;
        for (int k = first, end = first + width; k < end; k += Vector<double>.Count)
        {
            var change = Change(x, k, 1) + Change(y, k, 1) + Change(x, k, above) + Change(y, k, above);
            if (!z.IsEmpty)
                change += Change(z, k, 1) + Change(z, k, above) + Change(x, k, beyond) + Change(y, k, beyond) + Change(z, k, beyond);
            if (!Vector.GreaterThanAny(change, new Vector<double>(slight)))
                continue;
            for (int lane = 0; lane < Math.Min(Vector<double>.Count, end - k); lane++)
                greatest = change[lane] > slight ? Math.Max(greatest, CompressionAt(k + lane)) : greatest;
        }

        return greatest;
    }

    /// <summary>
    /// By what part the cell of an undamaged node and its next neighbours is shortened in its worst direction; over 1 if it is turned
    /// inside out. Slight strains may read as 0.
    /// </summary>
    private double CompressionAt(int index)
    {
        var grid = tile.Problem.Grid;
        if (tile.PartOf(index) is not { } part)
            return 0;
        int local = tile.Local(part, index);
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            if (part.Bonds.Strength(local, part.AxialBonds[axis]) != 1)
                return 0;
        }

        if (part.Bonds.Lost(local) > 0)
            return 0;
        Vector3D Side(int axis) =>
            Vector3D.Along(axis) + (tile.Current[index + tile.Layout.Step(Offset.Along(axis))] - tile.Current[index]) / grid.Spacing[axis];
        Vector3D across = Side(0),
            up = Side(1);

        // The least singular value of the deformation gradient, with the sign of its determinant.
        if (!grid.IsSolid)
            return 1 - (double.Hypot(across.X + up.Y, across.Y - up.X) - double.Hypot(across.X - up.Y, across.Y + up.X)) / 2;
        var square = Symmetric.Outer(across) + Symmetric.Outer(up) + Symmetric.Outer(Side(2));
        return 1 - Math.CopySign(Math.Sqrt(Math.Abs((-1 * square).Greatest())), across.Cross(up).Dot(Side(2)));
    }
}
