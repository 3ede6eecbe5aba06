using System.Text;
using Peridot.Formats.Text;
using Peridot.Numerics.Geometry;

namespace Peridot.Formats.Md;

/// <summary>Which column of a row holds what, found by name. Only the columns that are needed are ever parsed.</summary>
internal sealed class RowLayout
{
    /// <summary>The names that need no <see cref="ReadOptions.Columns"/>.</summary>
    public static readonly string[] StandardNames =
    [
        "id",
        "x",
        "y",
        "z",
        "frame",
        "mass",
        "type",
        "element",
        "typelabel",
        "step",
        "time",
        "ux",
        "uy",
        "uz",
        "ix",
        "iy",
        "iz",
        "xu",
        "yu",
        "zu",
        "xs",
        "ys",
        "zs",
        "xsu",
        "ysu",
        "zsu",
    ];

    /// <summary>Digits are counted on this many rows of a frame.</summary>
    private const int CountedRows = 200;

    private readonly string[] names,
        labels;
    private readonly ReadOptions options;
    private readonly int id,
        mass,
        species,
        element;
    private readonly int[] positions = [-1, -1, -1],
        images = [-1, -1, -1],
        displacements,
        forces,
        stresses;
    private readonly Axes scaled,
        unwrapped;
    private readonly List<(byte[] Bytes, string Text)> known = [];

    public RowLayout(string[] names, ReadOptions options, LineReader reader, bool tilted = false)
    {
        this.names = names;
        this.options = options;
        labels = [.. names.Select(name => $"column {Fields.Quote(name)}")];
        int Named(string name) =>
            Find(name) >= 0
                ? Find(name)
                : throw reader.Error(
                    $"there is no column {Fields.Quote(name)}; the columns are {Listed()}. Correct the name, or add the column to the file."
                );
        foreach (string name in options.Columns.Values)
            Named(name);
        id = Standard("id");
        mass = Standard("mass");
        element = Standard("element");
        species = new[] { Standard("type"), Standard("typelabel"), element }.FirstOrDefault(index => index >= 0, -1);
        displacements = [Standard("ux"), Standard("uy"), Standard("uz")];
        forces = [.. options.Force.Select(Named), -1];
        stresses = [.. options.Stress.Select(Named).ToArray().Take(options.Stress.Count == 3 ? 2 : 3), -1];

        // In order of preference. In a tilted box, scaled and Cartesian coordinates cannot be mixed.
        (string Suffix, bool Flags)[] kinds = [("u", false), ("", true), ("su", false), ("s", true), ("", false), ("s", false)];
        for (int axis = 0; axis < 3; axis++)
        {
            char letter = "xyz"[axis];
            var (suffix, flags) = kinds.FirstOrDefault(kind =>
                Standard(letter + kind.Suffix) >= 0
                && (!kind.Flags || Standard($"i{letter}") >= 0)
                && (!tilted || axis == 0 || kind.Suffix.StartsWith('s') == scaled.Has(0))
            );
            if (suffix is null)
                continue;
            positions[axis] = Standard(letter + suffix);
            images[axis] = flags ? Standard($"i{letter}") : -1;
            scaled |= suffix.StartsWith('s') ? (Axes)(1 << axis) : 0;
            unwrapped |= flags || suffix.EndsWith('u') ? (Axes)(1 << axis) : 0;
        }

        if (positions.Count(index => index >= 0) < 2 && displacements.Count(index => index >= 0) < 2)
            throw reader.Error(
                $"there are no coordinates among the columns {Listed()}. Write xu and yu, or name the columns with 'columns'."
            );
    }

    public bool HasPositions => positions.Count(index => index >= 0) >= 2;

    public bool LacksZ => HasPositions && positions[2] < 0;

    /// <summary>The column that plays a standard part, or -1.</summary>
    public int Standard(string name) => Find(options.Columns.GetValueOrDefault(name, name));

    public void Read(Fields row, AtomRecords frame)
    {
        if (id >= 0)
            frame.Ids.Add(row.Integer(id, labels[id]));
        try
        {
            if (positions[0] >= 0 || positions[1] >= 0)
                frame.Positions.Add(Vector(row, positions));
            if (images[0] >= 0 || images[1] >= 0 || images[2] >= 0)
                frame.Images.Add(Vector(row, images));
            if (displacements[0] >= 0 || displacements[1] >= 0)
                frame.Displacements.Add(Vector(row, displacements));
            if (forces.Length > 1)
                frame.Forces.Add(Vector(row, forces));
            if (stresses.Length > 1)
                frame.Virial += Vector(row, stresses);
            if (mass >= 0)
                frame.Masses.Add(row.Number(mass, labels[mass]));
        }
        catch (InputException error) when (id >= 0 && frame.Step is { } step)
        {
            throw new InputException($"{error.Message} It is atom {frame.Ids[^1]} at step {step}.");
        }

        if (species >= 0 && species < row.Count)
            frame.Species.Add(Intern(row[species]));
        if (element >= 0 && element < row.Count && species < row.Count && !frame.Elements.ContainsKey(frame.Species[^1]))
            frame.Elements[frame.Species[^1]] = row.Text(element);
        for (int axis = 0; axis < 3 && frame.Count <= CountedRows; axis++)
            frame.Digits = Math.Max(frame.Digits, positions[axis] >= 0 ? Numbers.SignificantDigits(row[positions[axis]]) : 0);
    }

    /// <summary>Turns scaled coordinates into Cartesian ones, with the frame's own box.</summary>
    public void Finish(AtomRecords frame)
    {
        frame.Columns = names;
        frame.Unwrapped = unwrapped;
        if (scaled == Axes.None)
            return;
        var cell = frame.Cell
            ?? throw new InputException($"{frame.Place}: the coordinates are scaled, but there is no box. Write Cartesian coordinates.");
        for (int row = 0; row < frame.Positions.Count; row++)
        {
            Vector3D given = frame.Positions[row],
                whole = cell.Origin + cell.Span(given);
            frame.Positions[row] = new Vector3D(
                scaled.Has(0) ? whole.X : given.X,
                scaled.Has(1) ? whole.Y : given.Y,
                scaled.Has(2) ? whole.Z : given.Z
            );
        }
    }

    private string Listed() => string.Join(' ', names.Take(40).Select(name => Fields.Quote(name)[1..^1]));

    private int Find(string name) =>
        names.Contains(name)
            ? Array.IndexOf(names, name)
            : Array.FindIndex(names, other => other.Equals(name, StringComparison.OrdinalIgnoreCase));

    private Vector3D Vector(Fields row, int[] columns) =>
        new(
            columns[0] < 0 ? 0 : row.Number(columns[0], labels[columns[0]]),
            columns[1] < 0 ? 0 : row.Number(columns[1], labels[columns[1]]),
            columns[2] < 0 ? 0 : row.Number(columns[2], labels[columns[2]])
        );

    private string Intern(ReadOnlySpan<byte> bytes)
    {
        foreach (var (seen, text) in known)
        {
            if (bytes.SequenceEqual(seen))
                return text;
        }

        string fresh = Encoding.UTF8.GetString(bytes);
        if (known.Count < 64)
            known.Add((bytes.ToArray(), fresh));
        return fresh;
    }
}
