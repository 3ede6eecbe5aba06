using Peridot.Formats;
using Peridot.Formats.Meshes;
using Peridot.Formats.Toml;
using Peridot.Formats.Units;
using Peridot.Numerics.Geometry;

namespace Peridot.Experiments;

/// <summary>Reads cracks, notches, areas and bodies.</summary>
internal static class Shapes
{
    /// <summary>
    /// Each is { from, to }, or { points } for a crack with corners, and goes through all z. In a solid it may also be a disc
    /// { centre, normal, radius }, or a polygon whose { points } have three parts.
    /// </summary>
    public static (Segment[] Through, FlatCrack[] Flat) Cracks(IEnumerable<Setting> items, int dimensions)
    {
        List<Segment> through = [];
        List<FlatCrack> flat = [];
        foreach (var crack in items.Select(item => item.Section()))
        {
            var listed = crack.Optional("points");
            if (dimensions == 3 && (crack.Optional("normal") ?? crack.Optional("radius")) is not null)
            {
                var normal = crack.Required("normal", "the direction [x, y, z] across the disc").Vector(Dimension.Number, 3);
                flat.Add(FlatCrack.Disc(Centre(crack)?.Vector(Dimension.Length, 3) ?? default, normal, Radius(crack)));
            }
            else if (dimensions == 3 && listed?.Items() is [var first, ..] && HasZ(first))
            {
                flat.Add(FlatCrack.Through(Points(listed, 3, 3)));
            }
            else
            {
                if (dimensions == 3 && listed is null && HasZ(crack.Optional("from")))
                    crack.Complain(
                        "has a crack from one point of space to another. Give [x, y] alone for one through all z, a disc { centre, normal, radius }, or a polygon { points }"
                    );
                int parts = dimensions == 3 && HasZ(crack.Optional("from")) ? 3 : 2;
                Vector3D[] points = listed is not null ? Points(listed, 2) : [Point(crack, "from", parts), Point(crack, "to", parts)];
                Segment[] pieces = [.. points.Zip(points.Skip(1), (from, to) => new Segment(from, to))];
                if (pieces.Any(piece => piece.From == piece.To && !double.IsNaN(piece.From.X + piece.From.Y)))
                    crack.Complain("has a crack of no length. Move one of its ends");
                through.AddRange(pieces);
            }
        }

        return ([.. through], [.. flat]);
    }

    /// <summary>{ from, to, width }: a slot with square ends.</summary>
    public static Shape Notch(Setting item, int dimensions)
    {
        var notch = item.Section();
        var from = Point(notch, "from");
        var to = Point(notch, "to");
        var width = notch.Required("width").Positive(Dimension.Length);
        if ((to - from).Length() == 0)
            notch.Complain("has a notch of no length. Move one of its ends");
        Vector3D side = width / 2 / (to - from).Length() * new Vector3D(from.Y - to.Y, to.X - from.X);
        return Extruded(notch, new Polygon([from - side, to - side, to + side, from + side]), dimensions);
    }

    /// <summary>Whether a shape, or one in a list, is one that only a solid has.</summary>
    public static bool IsBody(Setting? shapes) =>
        (shapes?.Items() ?? [])
            .SelectMany(item => item.Node?.Table ?? [])
            .Any(entry =>
                entry.Key.ToLowerInvariant() is var key && (key is "stl" or "z" || (key != "points" && entry.Value.List?.Count == 3))
            );

    /// <summary>One shape, or a list that are joined.</summary>
    public static Shape Joined(Setting setting, int dimensions) =>
        setting.Some().Select(item => One(item, dimensions)).ToArray() is var parts && parts is [var only] ? only
        : parts.Length > 1 ? new Union(parts)
        : new Circle(default, double.NaN);

    /// <summary>
    /// A rectangle { from, to }, a circle { centre, radius } or a polygon { points }, which in a solid goes through all z unless it has a
    /// range { z }. With points of three parts: a box, a sphere, or a cylinder { from, to, radius }. Or the inside of an { stl } file.
    /// </summary>
    public static Shape One(Setting item, int dimensions)
    {
        var shape = item.Section();
        if (dimensions == 3 && shape.Optional("stl") is { } file)
            return Surface(shape, file);
        var points = shape.Optional("points");
        var radius = shape.Optional("radius");
        var centre = Centre(shape);
        if (points is not null)
            return Extruded(shape, new Polygon(Points(points, 3)), dimensions);
        if (dimensions == 3 && centre is null && HasZ(shape.Optional("from")))
        {
            var (from, to) = (Point(shape, "from", 3), Point(shape, "to", 3));
            if (from == to)
                shape.Complain("has a body of no size. Move one of its ends");
            return radius is null ? new Cuboid(Vector3D.Min(from, to), Vector3D.Max(from, to)) : new Cylinder(from, to, Radius(shape));
        }

        if (dimensions == 3 && (HasZ(centre) || (centre is null && radius is not null && shape.Optional("z") is null)))
            return new Sphere(
                shape.Required("centre", "[x, y, z] for a sphere, or [x, y] for a circle through all z").Vector(Dimension.Length, 3),
                Radius(shape)
            );
        return Extruded(
            shape,
            radius is null && centre is null
                ? Polygon.Rectangle(Point(shape, "from"), Point(shape, "to"))
                : new Circle(centre?.Vector(Dimension.Length) ?? default, Radius(shape)),
            dimensions
        );
    }

    private static Shape Extruded(Section shape, Shape area, int dimensions) =>
        dimensions == 3 && shape.Optional("z")?.Vector(Dimension.Length, 2, "[back, front]") is var (first, second, _)
            ? new Prism(area, Math.Min(first, second), Math.Max(first, second))
            : area;

    private static Shape Surface(Section shape, Setting path)
    {
        var unit = shape.Optional("unit");
        var (size, problem) = unit is null ? (shape.File.Units.Length, null) : Quantity.Unit(unit.Text(), Dimension.Length);
        if (problem is not null)
            unit!.Complain(problem);
        var shift = shape.Optional("shift")?.Vector(Dimension.Length, 3) ?? default;
        try
        {
            if (path.OneFile() is { } file && problem is null && double.IsFinite(shift.Sum()))
                return StlFile.Read(file, size, shift);
        }
        catch (InputException error)
        {
            path.Complain($"cannot be used: {error.Message.TrimEnd('.')}");
        }

        return new Sphere(default, double.NaN);
    }

    private static bool HasZ(Setting? point) => point?.Node?.List?.Count == 3;

    private static Setting? Centre(Section section) => section.Optional("centre") ?? section.Optional("center");

    private static double Radius(Section section) => section.Required("radius").Positive(Dimension.Length);

    private static Vector3D Point(Section section, string key, int parts = 2) =>
        section.Required(key, parts == 2 ? "a point [x, y]" : "a point [x, y, z]").Vector(Dimension.Length, parts);

    private static Vector3D[] Points(Setting setting, int least, int parts = 2)
    {
        Vector3D[] points = [.. setting.Items().Select(point => point.Vector(Dimension.Length, parts))];
        if (points.Length >= least)
            return points;
        setting.Complain($"must list {least} points {(parts == 2 ? "[x, y]" : "[x, y, z]")} or more");
        return [new Vector3D(double.NaN, double.NaN)];
    }
}
