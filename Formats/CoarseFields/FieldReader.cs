using Peridot.Formats.Text;
using Peridot.Formats.Units;
using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Geometry;

namespace Peridot.Formats.CoarseFields;

internal enum FieldFormat
{
    Csv,
    Hdf5,
}

/// <summary>One frame of a file of coarse fields: a row per node, in any order, in the file's units.</summary>
internal sealed record FieldRows(
    string Place,
    double? Time,
    List<Vector3D> Positions,
    List<double> Density,
    List<Vector3D> Displacement,
    List<Vector3D> Force
);

/// <summary>What a file of coarse fields says about itself.</summary>
internal sealed record FieldHeader(int Version, string? Units, string? Periodic)
{
    /// <summary>Version 2 has a z, and is written for solids alone.</summary>
    public const int CurrentVersion = 2;
}

/// <summary>Reads fields that are coarse-grained already, and finds the grid on which their positions lie.</summary>
/// <param name="units">Those that the file is said to be in.</param>
/// <param name="periodic">Overrides what the file says.</param>
internal sealed class FieldReader(InputFile file, UnitStyle units, Axes? periodic, int dimensions = 2)
{
    /// <summary>Known once the first frame is read.</summary>
    public Grid Grid { get; private set; } = new(0, 0, default, default);

    public IEnumerable<(string Place, double? Time, CoarseFrame Fields)> Frames()
    {
        var (header, frames) = Decoding.IsHdf5(file) ? FieldHdf5.Read(file, dimensions) : FieldCsv.Read(file, dimensions);
        if (header.Version > FieldHeader.CurrentVersion)
            throw new InputException($"{file.Name}: a later release wrote these fields, in version {header.Version}. Upgrade Peridot.");
        if (header.Units is not null && header.Units != units.Name)
            throw new InputException(
                $"{file.Name}: the file is in {Fields.Quote(header.Units)} units, and the sample in '{units.Name}'. Set 'units' for this sample."
            );
        bool Periodic(int axis) => periodic?.Has(axis) ?? header.Periodic?.Contains("xyz"[axis]) == true;

        int nodes = 0;
        foreach (var rows in frames)
        {
            if (nodes == 0)
            {
                Grid = GridThrough(rows, units.Length) with
                {
                    PeriodicX = Periodic(0),
                    PeriodicY = Periodic(1),
                    PeriodicZ = dimensions == 3 && Periodic(2),
                };
                nodes = rows.Positions.Count;
            }

            if (rows.Positions.Count != nodes)
                throw new InputException(
                    $"{rows.Place}: the frame has {rows.Positions.Count} nodes, and the first {nodes}. Give every node in every frame."
                );
            yield return (rows.Place, rows.Time, Place(rows));
        }
    }

    private Grid GridThrough(FieldRows rows, double unit)
    {
        (double First, double Spacing, double Count) Line(Func<Vector3D, double> coordinate)
        {
            double[] values = [.. rows.Positions.Select(coordinate).Distinct().Order()];
            double range = values[^1] - values[0];
            double[] gaps = [.. values.Zip(values.Skip(1), (a, b) => b - a)];
            double widest = gaps.DefaultIfEmpty().Max(),
                least = gaps.Where(gap => gap > 1e-2 * widest).DefaultIfEmpty(1).Min(),
                cells = gaps.Sum(gap => Math.Round(gap / least));
            return (unit * values[0], unit * range / cells, cells + 1);
        }

        var x = Line(position => position.X);
        var y = Line(position => position.Y);
        var z = dimensions == 3 ? Line(position => position.Z) : (First: 0, Spacing: 0, Count: 1);
        var spacing = new Vector3D(x.Spacing, y.Spacing, z.Spacing);
        return
            x.Count >= 2
            && y.Count >= 2
            && x.Count * y.Count * z.Count <= 20.0 * rows.Positions.Count
            && Enumerable.Range(1, dimensions - 1).All(axis => Math.Abs(Math.Log(x.Spacing / spacing[axis])) < 0.2)
            ? new Grid((int)x.Count, (int)y.Count, spacing, new Vector3D(x.First, y.First, z.First) - spacing / 2, Layers: (int)z.Count)
            : throw new InputException(
                $"{rows.Place}: the positions are not a regular grid of nearly square cells. Give reference positions, interpolated onto such a grid."
            );
    }

    private CoarseFrame Place(FieldRows rows)
    {
        var frame = new CoarseFrame(new double[Grid.Count], new Vector3D[Grid.Count], new Vector3D[Grid.Count]);
        var seen = new bool[Grid.Count];
        for (int k = 0; k < rows.Positions.Count; k++)
        {
            int node = Grid.Index(Grid.Nearest(units.Length * rows.Positions[k]));
            string? problem =
                (Grid.Position(node) - units.Length * rows.Positions[k]).Length() > 0.02 * Grid.MeanSpacing
                    ? "is off the regular grid. Give reference positions, on such a grid"
                : seen[node] ? "appears twice in the frame. Remove one, or add a frame column"
                : rows.Density[k] < 0 ? "has a negative density. Mend it"
                : null;
            if (problem is not null)
                throw new InputException(
                    $"{rows.Place}: the node at {Numbers.Point(rows.Positions[k], dimensions)} {problem}."
                );
            seen[node] = true;
            frame.Density[node] = units.Density * rows.Density[k];
            frame.Displacement[node] = units.Length * rows.Displacement[k];
            frame.BodyForce[node] = rows.Force.Count > 0 ? units.Unit(Dimension.ForceDensity) * rows.Force[k] : default;
        }

        return frame;
    }
}
