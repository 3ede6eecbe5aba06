using Peridot.Formats.Text;
using Peridot.Formats.Toml;
using Peridot.Formats.Units;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;

namespace Peridot.Experiments;

/// <summary>Reads the rigid body of a load.</summary>
internal static class ToolSpec
{
    /// <summary>A larger specimen is not searched for nodes that lie within a tool.</summary>
    private const long MostSearched = 30_000_000;

    /// <summary>A plane { point, normal }, or a simple shape.</summary>
    public static Tool Read(Setting setting, Section load, Specimen specimen, double friction)
    {
        var grid = specimen.Grid;
        bool isPlane = setting.Node?.Table?.Keys.Any(key => key.ToLowerInvariant() is "normal" or "point") == true;
        var plane = isPlane ? setting.Section() : null;
        var tool = new Tool(
            isPlane ? null : Shapes.One(setting, grid.Dimensions),
            plane?.Required("point", "one on the plane").Vector(Dimension.Length, grid.Dimensions) ?? default,
            plane is null
                ? default
                : Direction(plane.Required("normal", "the direction in which the plane faces the specimen"), grid.Dimensions),
            load.Optional("mass")?.Positive(Dimension.Mass),
            load.Optional("initial_velocity")?.Vector(Dimension.Velocity, grid.Dimensions) ?? default,
            load.Optional("friction")?.Number(0, 10) ?? friction
        );
        if (tool.Shape is not null && !Tool.Suits(tool.Shape))
            setting.Complain("must be a plane { point, normal }, an area through all z, a box, a sphere or a cylinder");
        else if (tool.Mass is null && tool.Velocity != default)
            load.Complain("gives a tool an 'initial_velocity', but no 'mass'. Add one, or prescribe its 'velocity'");
        else if (setting.File.IsSound && grid.Box.Count <= MostSearched && Overlaps(tool, specimen).Take(1).ToArray() is [var at])
            setting.Complain(
                $"overlaps the specimen at the start, as at {Numbers.Point(at / setting.File.Units.Length, grid.Dimensions)}, where a node's cell reaches half a spacing further. "
                    + (isPlane ? "Move it back, or turn its normal round" : "Move it back")
            );
        return tool;
    }

    public static Vector3D Direction(Setting setting, int dimensions)
    {
        var way = setting.Vector(Dimension.Number, dimensions);
        if (way == default)
            setting.Complain("has no length. Give a direction, such as [0, 1]");
        return way.Normalised();
    }

    private static IEnumerable<Vector3D> Overlaps(Tool tool, Specimen specimen) =>
        from node in new Place(Region: tool.Shape).Bounds(specimen.Grid).Grow(specimen.Grid.Reach(1)).Nodes()
        let at = specimen.Grid.Position(node)
        let near = tool.From(at, specimen.Grid.MeanSpacing)
        where
            near.Distance < 0.499 * near.Normal.Times(specimen.Grid.Spacing).Length()
            && specimen.Grid.Box.Contains(node)
            && specimen.Holds(node)
        select at;
}
