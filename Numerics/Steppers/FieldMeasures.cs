using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Steppers;

/// <summary>Figures of a field over the material of all tiles.</summary>
internal sealed class FieldMeasures(Tile tile, Freedom freedom, Workers workers, Peers peers)
{
    /// <summary>The sum of its components' variances.</summary>
    public async ValueTask<double> VarianceAsync(NodeField field)
    {
        ExactSum[] sums = [new([freedom.Slots.Length]), .. Enumerable.Range(0, 2 * field.Dimensions).Select(_ => new ExactSum())];
        workers.For(field.Dimensions, axis =>
        {
            var values = field.Component(axis);
            foreach (int index in freedom.Slots)
            {
                sums[1 + 2 * axis].Add(values[index]);
                sums[2 + 2 * axis].Add(values[index] * values[index]);
            }
        });
        double[] totals = await peers.SumAsync(sums);
        return totals[1..].Chunk(2).Sum(one => Math.Max(0, one[1] / totals[0] - Math.Pow(one[0] / totals[0], 2)));
    }

    /// <summary>Where it is longest, or not a number.</summary>
    public async ValueTask<Vector3D> PeakAsync(NodeField field)
    {
        var worst = freedom
            .Slots.Select(index =>
                (Size: double.IsNaN(field[index].Length()) ? double.MaxValue : field[index].Length(), At: tile.Position(index))
            )
            .OrderByDescending(one => one.Size)
            .Take(1);
        double[] all = await peers.GatherAsync([.. worst.SelectMany(one => new[] { one.Size, one.At.X, one.At.Y, one.At.Z })]);
        return all.Chunk(4).MaxBy(row => (row[0], row[1], row[2], row[3])) is { } found ? new(found[1], found[2], found[3]) : default;
    }
}
