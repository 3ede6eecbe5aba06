using Peridot.Formats;
using Peridot.Formats.Text;
using Peridot.Formats.Toml;
using Peridot.Formats.Units;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;

namespace Peridot.Experiments;

/// <summary>Reads the part of [predict] that says what is predicted: its grid, its shape and its cracks.</summary>
internal static class SpecimenSpec
{
    public static Specimen Read(Section section)
    {
        var size = section.Optional("size");
        int dimensions = (size is null ? Shapes.IsBody(section.Optional("outline")) : size.Node?.List?.Count > 2) ? 3 : 2;
        var outline = section.Optional("outline") is { } border ? Shapes.Joined(border, dimensions) : null;
        var (low, high) = outline?.Bounds ?? default;
        if (outline is null || size is not null)
        {
            var sides = section
                .Required("size", "[width, height] of the plate, or three lengths for a solid")
                .Parts(dimensions, dimensions == 2 ? "[width, height]" : "[width, height, depth]");
            high = 0.5 * Vector3D.Of(axis => axis < dimensions ? sides[axis].Positive(Dimension.Length) : 0);
            low = default(Vector3D) - high;
        }

        var grid = ReadGrid(section, low, high, dimensions);
        var (through, flat) = Shapes.Cracks(section.List("cracks"), dimensions);
        var specimen = new Specimen(grid)
        {
            Outline = outline,
            Holes =
            [
                .. section.List("holes").Select(hole => Shapes.One(hole, dimensions)),
                .. section.List("notches").Select(notch => Shapes.Notch(notch, dimensions)),
            ],
            Cracks = through,
            FlatCracks = flat,
            Unbreakable = [.. section.List("unbreakable").Select(zone => Shapes.One(zone, dimensions))],
        };
        if (section.File.IsSound && (ProblemChecks.Cracks(grid, through) ?? ProblemChecks.Cracks(grid, flat)) is { } fault)
            section.Optional("cracks")?.Complain($"has {fault}");
        if (section.File.IsSound && Place.Everywhere.IsEmpty(specimen, Drive.BodyForce))
            section.Complain("has no material left within its outline and outside its holes. Check their units");
        return specimen;
    }

    public static Edge Edge(Setting setting, int dimensions)
    {
        Edge[] edges = Enum.GetValues<Edge>()[..(2 * dimensions)];
        string word = setting.OneOf([.. edges.Select(Setting.Word)]);
        return edges.FirstOrDefault(edge => Setting.Word(edge) == word);
    }

    /// <summary>One node is enough along a periodic z, which gives plane strain.</summary>
    private static Grid ReadGrid(Section section, Vector3D low, Vector3D high, int dimensions)
    {
        var setting = section.Required("spacing", "the distance between nodes");
        var periodic = section.Optional("periodic")?.Axes("xyz"[..dimensions]) ?? Axes.None;
        double spacing = setting.Positive(Dimension.Length);
        double[] nodes = [.. Enumerable.Range(0, dimensions).Select(axis => (high - low)[axis] / spacing)];
        double count = nodes.Aggregate((product, along) => product * along);
        if (
            count <= Limits.Nodes
            && nodes
                .Index()
                .All(along => along.Item <= Limits.NodesAlong && along.Item >= (along.Index == 2 && periodic.Has(2) ? 0.5 : 1.5))
        )
            return Grid.Filling(low, high - low, spacing, periodic);
        if (!double.IsNaN(count))
            setting.Complain(
                $"gives {string.Join(" × ", nodes.Select(Numbers.Brief))} nodes; there must be 2 to {Limits.NodesAlong} each way, and {Limits.Nodes} at most. Check its unit and the size's"
            );
        return new Grid(1, 1, Offset.Every(1, dimensions).Unit, default);
    }
}
