using System.Buffers.Binary;
using Peridot.Formats.Text;
using Peridot.Numerics.Geometry;

namespace Peridot.Formats.Meshes;

/// <summary>Reads a closed surface from an STL file, as text or binary.</summary>
internal static class StlFile
{
    private const int HeaderBytes = 84,
        TriangleBytes = 50;

    /// <param name="unit">The file's unit of length, which it does not state itself.</param>
    /// <exception cref="InputException">It is no STL file, or its surface is not closed.</exception>
    public static Mesh Read(InputFile file, double unit, Vector3D shift)
    {
        var triangles = Binary(file) ?? Text(file);
        if (triangles.Count == 0)
            throw new InputException($"{file.Name}: there are no triangles. Export the part again, as STL.");
        var closed = Welded(file, triangles);
        return new Mesh(
            closed.Select(one => new Triangle(unit * one.A + shift, unit * one.B + shift, unit * one.C + shift)),
            FormattableString.Invariant($"{file.WithDigest().Digest} {unit:R} {shift.X:R} {shift.Y:R} {shift.Z:R}")
        );
    }

    /// <summary>Null if it is text. A binary file may start with "solid" too, so its length decides.</summary>
    private static List<Triangle>? Binary(InputFile file)
    {
        using var stream = file.Open();
        var head = new byte[HeaderBytes];
        if (stream.ReadAtLeast(head, HeaderBytes, throwOnEndOfStream: false) < HeaderBytes)
            return null;
        long count = BinaryPrimitives.ReadUInt32LittleEndian(head.AsSpan(80)),
            held = (stream.Length - HeaderBytes) / TriangleBytes;

        // Text has no byte as low as the last of a sensible count, unless its letters take two bytes each.
        bool isWide = head is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [_, 0, not 0, 0, ..] or [0, not 0, 0, ..];
        if (count != held && (count > Limits.Triangles || isWide || head is [0x1F, 0x8B, ..]))
            return null;
        if (count > held || count > Limits.Triangles)
            throw new InputException($"{file.Name}: it should have {count} triangles, but ends after {held}. Export or copy it again.");
        var record = new byte[TriangleBytes];
        Vector3D Corner(int corner) => Vector3D.Of(axis => BinaryPrimitives.ReadSingleLittleEndian(record.AsSpan(12 * corner + 4 * axis)));
        List<Triangle> triangles = new((int)count);
        while (triangles.Count < count)
        {
            stream.ReadExactly(record);
            triangles.Add(new Triangle(Corner(1), Corner(2), Corner(3)));
            if (!double.IsFinite((Corner(1) + Corner(2) + Corner(3)).Sum()))
                throw new InputException(
                    $"{file.Name}: triangle {triangles.Count} has a corner that is not a number. Export the part again."
                );
        }

        return triangles;
    }

    private static List<Triangle> Text(InputFile file)
    {
        using var reader = new LineReader(file);
        List<Triangle> triangles = [];
        List<Vector3D> corners = [];
        while (reader.Next())
        {
            string[] words = reader.Text.ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
            if (words is ["vertex", ..])
                corners.Add(
                    Vector3D.Of(axis =>
                        words.Length == 4 && Numbers.TryParse(words[axis + 1].Replace(',', '.'), out double value) && double.IsFinite(value)
                            ? value
                            : throw reader.Error("a vertex needs three numbers. Mend the line, or export the part again.")
                    )
                );
            if (words is not ["endloop" or "endfacet", ..] || corners.Count == 0)
                continue;
            if (corners is not [var a, var b, var c] || triangles.Count == Limits.Triangles)
                throw reader.Error($"a facet needs three vertices, and a file {Limits.Triangles} facets at most. Export the part again.");
            triangles.Add(new Triangle(a, b, c));
            corners.Clear();
        }

        return triangles;
    }

    /// <summary>Makes one of corners that differ by rounding alone, and checks that every edge then has a triangle on both sides.</summary>
    private static List<Triangle> Welded(InputFile file, List<Triangle> triangles)
    {
        var corners = triangles.SelectMany(one => new[] { one.A, one.B, one.C });
        Vector3D low = corners.Aggregate(Vector3D.Min);
        double tolerance = 1e-6 * (corners.Aggregate(Vector3D.Max) - low).Length();
        Dictionary<Node, Vector3D> cells = [];
        Dictionary<Vector3D, Vector3D> known = [];
        Vector3D Weld(Vector3D corner)
        {
            if (known.TryGetValue(corner, out var same))
                return same;
            var place = (corner - low) / tolerance;
            var cell = new Node((int)place.X, (int)place.Y, (int)place.Z);
            var found = new Offset(1, 1, 1).Within().Select(step => cell + step).FirstOrDefault(cells.ContainsKey, cell);
            cells.TryAdd(found, corner);
            return known[corner] = cells[found];
        }

        List<Triangle> kept =
        [
            .. triangles
                .Select(one => new Triangle(Weld(one.A), Weld(one.B), Weld(one.C)))
                .Where(one => one.A != one.B && one.B != one.C && one.C != one.A),
        ];
        HashSet<Segment> open = [];
        foreach (var edge in kept.SelectMany(one => new Segment[] { new(one.A, one.B), new(one.B, one.C), new(one.C, one.A) }))
        {
            if (!open.Remove(edge) && !open.Remove(new Segment(edge.To, edge.From)))
                open.Add(edge);
        }

        static string Point(Vector3D at) => $"[{Numbers.Digits(at.X, 6)}, {Numbers.Digits(at.Y, 6)}, {Numbers.Digits(at.Z, 6)}]";
        return open.Count == 0 && kept.Count > 0 ? kept
            : open.Count == 0 ? throw new InputException($"{file.Name}: no triangle has any area. Export the part again.")
            : throw new InputException(
                $"{file.Name}: the surface is not closed. The edge from {Point(open.First().From)} to {Point(open.First().To)} has a triangle on one side only, "
                    + $"and so have {open.Count - 1} more. Close the holes in a mesh editor, or export the part as a solid."
            );
    }
}
