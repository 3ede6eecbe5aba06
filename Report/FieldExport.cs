using Peridot.Formats.CoarseFields;
using Peridot.Formats.Toml;
using Peridot.Formats.Units;
using Peridot.Numerics.Geometry;
using Peridot.Stages.Samples;
using Peridot.Storage;

namespace Peridot.Report;

/// <summary>Writes a coarse sample in the form that <see cref="FieldReader"/> reads.</summary>
internal static class FieldExport
{
    /// <summary>The file is named by the sample's role, number and name, less any character that a path could misread.</summary>
    public static void Write(string folder, int number, PreparedSample sample, FieldFormat format)
    {
        var units = sample.Spec.Units;
        var data = sample.Data;
        var grid = sample.Data.Grid;
        var header = new FieldHeader(grid.IsSolid ? 2 : 1, units.Name, grid.Periodic == Axes.None ? "none" : grid.Periodic.Letters());
        List<Vector3D> positions = [.. Enumerable.Range(0, grid.Count).Select(node => grid.Position(node) / units.Length)];
        var frames = data.Frames.Select(
            (frame, k) =>
                new FieldRows(
                    "",
                    data.FrameInterval > 0 ? k * data.FrameInterval / units.Time : null,
                    positions,
                    [.. frame.Density.Select(density => density / units.Density)],
                    [.. frame.Displacement.Select(move => move / units.Length)],
                    [.. frame.BodyForce.Select(force => force / units.Unit(Dimension.ForceDensity))]
                )
        );
        string path = Path.Combine(folder, Setting.Word(sample.Spec.Role), $"{ResultFolder.SafeName(sample.Spec.Name)}.{number}");
        if (format == FieldFormat.Csv)
            FieldCsv.Write($"{path}.csv", header, frames);
        else
            FieldHdf5.Write($"{path}.h5", header, [.. frames]);
    }
}
