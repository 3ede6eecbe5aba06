using System.Text;
using Peridot.Formats;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;
using Peridot.Tests.Support;

namespace Peridot.Tests.Experiments;

public sealed class SolidFileTests : IDisposable
{
    private const string Steel = "young = 200e9, poisson = 0.3, density = 7800";

    /// <summary>An L, 20 by 16 by 10, whose arms are 6 wide. No node lies on its faces.</summary>
    private static readonly Vector3D[] Outline = [new(0, 0), new(20, 0), new(20, 6), new(6, 6), new(6, 16), new(0, 16)];

    private readonly Scratch folder = new();

    /// <summary>Expected: each body's volume.</summary>
    [Theory]
    [InlineData("outline = { centre = [1, 2, 3], radius = 15 }", 4500 * Math.PI)]
    [InlineData("outline = { from = [0, 0, 0], to = [20, 20, 10], radius = 8 }", 64 * 30 * Math.PI)]
    [InlineData("outline = { points = [[0, 0], [30, 0], [0, 21]], z = [2, 12] }", 3150)]
    [InlineData("outline = [{ from = [0, 0, 0], to = [20, 10, 10] }, { centre = [20, 5], radius = 5, z = [0, 10] }]", 2000 + 125 * Math.PI)]
    [InlineData(
        "size = [30, 30, 10]\nholes = [{ centre = [0, 0], radius = 8 }, { from = [-15, -15, 0], to = [-10, 15, 5] }]",
        9000 - 640 * Math.PI - 750
    )]
    public void Bodies_hold_their_volume_of_nodes(string shape, double volume)
    {
        var specimen = Read(shape).Specimen;
        Assert.Equal(1, Place.Everywhere.Nodes(specimen, specimen.Grid.Box).Count() * specimen.Grid.CellVolume(0) * 1e6 / volume, 0.025);
    }

    /// <summary>Expected: the same L as an extruded outline, bond for bond.</summary>
    [Theory]
    [InlineData(false), InlineData(true)]
    public void An_STL_file_gives_the_body_that_it_encloses(bool binary)
    {
        folder.Write("part.stl", Stl(Faces(), binary));
        string listed = string.Join(", ", Outline.Select(corner => $"[{corner.X}, {corner.Y}]"));
        Totals Of(string shape) => Read(shape) is var problem ? Totals.Of(new Tile(problem, problem.Grid.Box), Workers.One) : null!;
        Totals mesh = Of("outline = { stl = 'part.stl', unit = 'cm' }"),
            prism = Of($"outline = {{ points = [{listed}], z = [0, 10] }}");
        Assert.Equal((1800, 1800), (mesh.Nodes, prism.Nodes));

        // They may differ on bonds that graze the inner corner.
        Assert.Equal(1, (double)mesh.Bonds / prism.Bonds, 0.005);
    }

    [Fact]
    public void An_STL_file_that_is_open_or_cut_short_is_refused_with_the_place()
    {
        folder.Write("part.stl", Stl(Faces().Skip(1), binary: false));
        Assert.Matches(
            @"part.stl: the surface is not closed. The edge from \[\d+, 0, \d+\] to \[\d+, 0, \d+\]",
            Refusal("outline = { stl = 'part.stl' }")
        );
        folder.Write("part.stl", Stl(Faces(), binary: true)[..500]);
        Assert.Contains("ends after 8", Refusal("outline = { stl = 'part.stl' }"), StringComparison.Ordinal);
    }

    /// <summary>Expected: the area of each crack, as the bonds along y that it cuts.</summary>
    [Theory]
    [InlineData("{ from = [-15, 0], to = [2, 0] }", 17 * 20)]
    [InlineData("{ centre = [1, 0, 0], normal = [0, 3, 4], radius = 9 }", 0.6 * 81 * Math.PI)]
    [InlineData("{ points = [[-10, 1, -8], [10, 1, -8], [0, 1, 7]] }", 150)]
    public void Cracks_cut_their_area(string crack, double area)
    {
        var specimen = Read($"size = [30, 30, 20]\ncracks = [{crack}]").Specimen;
        Assert.Equal(1, specimen.Grid.Box.Nodes().Count(node => specimen.CrackSeparates(node, new Offset(0, 1))) / area, 0.03);
    }

    /// <summary>Expected: the moduli that were given, along the material's first axis, which lies along z.</summary>
    [Fact]
    public void Orthotropic_constants_are_turned_as_the_orientation_says()
    {
        var material = Read(
            "size = [8, 8, 8]",
            "young = [90, 30, 20], poisson = [0.3, 0.25, 0.35], shear = [12, 10, 8], density = 1, orientation = { z = [1, 0, 0], x = [0, 1, 0] }"
        ).Material;
        Assert.Equal(
            [3, 2, 9],
            Enumerable.Range(0, 3).Select(axis => Math.Round(material.Form.Elasticity!.Young(Vector3D.Along(axis)), 9))
        );
        Assert.Equal(1.2, material.Form.Elasticity!.Shear.Z, 1e-9);
    }

    [Theory]
    [InlineData("size = [9, 9, 9]\nloads = [{ edge = 'front', traction = [0, 1] }]", Steel, "must be three values")]
    [InlineData("size = [9, 9, 9]\ncracks = [{ from = [0, 0, 0], to = [1, 1, 1] }]", Steel, "a disc { centre, normal, radius }")]
    [InlineData("size = [9, 9, 9]\ncracks = [{ centre = [0, 0, 9], normal = [0, 0, 1], radius = 3 }]", Steel, "misses the solid")]
    [InlineData("size = [9, 9, 9]\ncracks = [{ centre = [0, 0, 0], normal = [0, 0, 0], radius = 3 }]", Steel, "no direction")]
    [InlineData("size = [9, 9, 9]\ncracks = [{ points = [[0, 0, 0], [4, 0, 0], [4, 4, 4], [0, 4, -2]] }]", Steel, "one plane")]
    [InlineData("size = [9, 9, 1]", Steel, "9 × 9 × 1 nodes")]
    [InlineData("size = [9, 9, 9]", Steel + ", orientation = { x = [1, 1, 1], y = [1, 1, 0] }", "right angle")]
    [InlineData("size = [9, 9, 9]", "stiffness = { c11 = 1, c12 = 2, c44 = 1 }, density = 1", "no stable solid")]
    [InlineData("size = [9, 9]\nloads = [{ edge = 'front', traction = [0, 1] }]", Steel, "must be one of")]
    public void Mistakes_are_named(string predict, string material, string message) =>
        Assert.Contains(message, Refusal(predict, material), StringComparison.Ordinal);

    public void Dispose() => folder.Dispose();

    private static IEnumerable<Triangle> Faces()
    {
        Vector3D up = new(0, 0, 10);
        var sides = Outline.SelectMany((from, k) =>
            Outline[(k + 1) % 6] is var to ? new Triangle[] { new(from, to, to + up), new(from, to + up, from + up) } : []
        );
        return sides.Concat(
            from k in Enumerable.Range(1, 4)
            from lift in new[] { default, up }
            select new Triangle(Outline[0] + lift, Outline[k] + lift, Outline[k + 1] + lift)
        );
    }

    private static byte[] Stl(IEnumerable<Triangle> faces, bool binary)
    {
        Vector3D[][] all = [.. faces.Select(face => new[] { face.A, face.B, face.C })];
        static IEnumerable<byte> Bytes(Vector3D corner) =>
            new[] { corner.X, corner.Y, corner.Z }.SelectMany(part => BitConverter.GetBytes((float)part));
        return binary
            ?
            [
                .. Encoding.ASCII.GetBytes("solid".PadRight(80)),
                .. BitConverter.GetBytes(all.Length),
                .. all.SelectMany(face =>
                    new byte[12]
                        .Concat(face.SelectMany(Bytes))
                        .Concat(new byte[2])
                ),
            ]
            : Encoding.ASCII.GetBytes(
                $"solid part\n{string.Concat(all.Select(face => $"facet normal 0 0 0\n outer loop\n{string.Concat(face.Select(at => $"  vertex {at.X} {at.Y} {at.Z}\n"))} endloop\nendfacet\n"))}endsolid part\n"
            );
    }

    /// <summary>Lengths are in centimetres.</summary>
    private Problem Read(string predict, string material = Steel) =>
        Bench.ProblemOf(
            folder.Write("solid.toml", $"units = 'cgs'\nmaterial = {{ {material} }}\n[predict]\nspacing = 1\nend = 1e-6\n{predict}")
        );

    private string Refusal(string predict, string material = Steel) => Assert.Throws<InputException>(() => Read(predict, material)).Message;
}
