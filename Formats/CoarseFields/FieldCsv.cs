using System.Text.RegularExpressions;
using Peridot.Formats.Text;
using Peridot.Numerics.Geometry;

namespace Peridot.Formats.CoarseFields;

/// <summary>
/// Coarse fields as a table: frame or time, x, y, density, ux, uy, and the body force bx, by. A solid has z, uz and bz too.
/// </summary>
internal static partial class FieldCsv
{
    private static readonly string[] Columns = ["x", "y", "density", "ux", "uy", "bx", "by", "frame", "time", "z", "uz", "bz"];

    public static (FieldHeader Header, IEnumerable<FieldRows> Frames) Read(InputFile file, int dimensions)
    {
        using var reader = new LineReader(file);
        for (int line = 0; line < 10 && reader.Next(); line++)
        {
            if (Title().Match(reader.Text.ToLowerInvariant()) is { Success: true, Groups: var parts })
                return (
                    new FieldHeader(
                        int.Parse(parts[1].Value, System.Globalization.CultureInfo.InvariantCulture),
                        parts[2].Value,
                        parts[3].Value
                    ),
                    Frames(file, dimensions)
                );
        }

        return (new FieldHeader(1, null, null), Frames(file, dimensions));
    }

    public static void Write(string path, FieldHeader header, IEnumerable<FieldRows> frames) =>
        CsvFile.Write(
            path,
            frames.SelectMany((frame, number) => Rows(frame, number, header.Version > 1)),
            $"# peridot-fields {header.Version} units={header.Units} periodic={header.Periodic}"
        );

    private static IEnumerable<object?[]> Rows(FieldRows frame, int number, bool solid)
    {
        int[] columns =
        [
            .. solid ? (int[])[0, 1, 9, 2, 3, 4, 10, 5, 6, 11] : [0, 1, 2, 3, 4, 5, 6],
            .. frame.Time is null ? (int[])[7] : [7, 8],
        ];
        if (number == 0)
            yield return [.. columns.Select(column => Columns[column])];
        for (int k = 0; k < frame.Positions.Count; k++)
        {
            var (x, y, z) = frame.Positions[k];
            var (ux, uy, uz) = frame.Displacement[k];
            var (bx, by, bz) = frame.Force[k];
            object?[] row = [x, y, frame.Density[k], ux, uy, bx, by, (double)number, frame.Time, z, uz, bz];
            yield return [.. columns.Select(column => row[column])];
        }
    }

    private static IEnumerable<FieldRows> Frames(InputFile file, int dimensions)
    {
        using var table = new CsvReader(file, Columns);
        var row = table.Row;
        var reader = table.Row.Reader;
        int[] at =
        [
            .. Columns.Select(name => table.Column(name) is < 0 && name[0] == 'b' ? table.Column($"f{name[1]}") : table.Column(name)),
        ];
        if (Columns.Take(at[5] >= 0 || at[6] >= 0 ? 7 : 5).Where((_, k) => at[k] < 0).FirstOrDefault() is { } missing)
            throw reader.Error(
                $"there is no column '{missing}'. Coarse fields need x, y, density, ux and uy, and may have bx, by, frame and time."
            );
        if (dimensions == 3 && Enumerable.Range(9, at[5] >= 0 ? 3 : 2).FirstOrDefault(k => at[k] < 0) is > 0 and var deep)
            throw reader.Error(
                $"there is no column '{Columns[deep]}', which a solid's fields need. For a sheet, give the experiment a 'thickness'."
            );
        string[] labels = [.. Columns.Select(name => $"column '{name}'")];
        double Value(int column) => row.Number(at[column], labels[column]);
        double Deep(int column) => dimensions == 3 ? Value(column) : 0;

        FieldRows? frame = null;
        for (double current = double.NegativeInfinity; table.Next();)
        {
            double label =
                at[7] >= 0 ? Value(7)
                : at[8] >= 0 ? Value(8)
                : 0;
            if (label < current)
                throw reader.Error("the frames are not in order. Sort the table by frame or time.");
            if (frame is null || label > current)
            {
                if (frame is not null)
                    yield return frame;
                frame = new FieldRows(reader.Place, at[8] >= 0 ? Value(8) : null, [], [], [], []);
                current = label;
            }

            frame.Positions.Add(new Vector3D(Value(0), Value(1), Deep(9)));
            frame.Density.Add(Value(2));
            frame.Displacement.Add(new Vector3D(Value(3), Value(4), Deep(10)));
            if (at[5] >= 0)
                frame.Force.Add(new Vector3D(Value(5), Value(6), Deep(11)));
        }

        yield return frame ?? throw new InputException($"{file.Name}: the table has no rows. Write it again.");
    }

    [GeneratedRegex(@"peridot-fields\s+([0-9]{1,6})\s+units=([a-z]+)\s+periodic=([a-z]+)")]
    private static partial Regex Title();
}
