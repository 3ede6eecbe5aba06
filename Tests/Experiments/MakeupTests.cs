using Peridot.Formats;
using Peridot.Numerics.Geometry;
using Peridot.Tests.Support;
using SkiaSharp;

namespace Peridot.Tests.Experiments;

public sealed class MakeupTests : IDisposable
{
    private const string Plate = "size = [40, 20]\nend = 1\n";

    private readonly Scratch folder = new();

    [Theory]
    [InlineData("loads = [{ tool = { point = [0, 0], normal = [0, 1] } }]", "overlaps the specimen at the start")]
    [InlineData("loads = [{ tool = { point = [0, 10], normal = [0, 1] } }]", "turn its normal round")]
    [InlineData("loads = [{ tool = { centre = [0, 30], radius = 5 }, initial_velocity = [0, -1] }]", "no 'mass'")]
    [InlineData("loads = [{ tool = { centre = [0, 30], radius = 5 }, traction = [0, -1] }]", "takes one of")]
    [InlineData("stepping = 'static'\nloads = [{ tool = { centre = [0, 30], radius = 5 }, mass = 1 }]", "needs explicit stepping")]
    [InlineData("loads = [{ edge = 'top', normal = [0, 0], displacement = 0 }]", "has no length")]
    [InlineData("loads = [{ edge = 'top', normal = [0, 1], traction = 1 }]", "makes a roller")]
    [InlineData("loads = [{ edge = 'top', force = ['x', 0] }]", "may have only t")]
    [InlineData("loads = [{ edge = 'top', pressure = 1, start = 2, end = 1 }]", "ends before it starts")]
    [InlineData("loads = [{ region = { centre = [0, 0], radius = 3 }, pressure = 1 }]", "no node of a surface")]
    [InlineData("periodic = 'x'\nloads = [{ mean_strain = [0.1, 0] }]", "along y, which is not periodic")]
    [InlineData("thermal_strain = '1e-3 * x'", "may have only t")]
    [InlineData("initial_velocity = [{ table = [[0, 'free']] }, 0]", "only a load's table")]
    [InlineData("stepping = 'static'\npreload = true", "static already")]
    [InlineData("materials = [{ orientation = 3 }]", "lies nowhere")]
    [InlineData("materials = [{ region = { centre = [99, 0], radius = 3 } }]", "on no node")]
    [InlineData("materials = [{ region = { centre = [0, 0], radius = 3 }, young = 2, poisson = 0 }]", "no density")]
    [InlineData("materials = [{ region = { radius = 3 }, young = 2, poisson = 0, density = 1, plane = 'strain' }]", "the same 'plane'")]
    [InlineData("interfaces = [{ fracture_energy = 1 }]", "only one material")]
    [InlineData("grains = { count = 3 }\ninterfaces = [{ between = ['material', 'glue'], fracture_energy = 1 }]", "must be one of")]
    [InlineData("grains = { size = 0.5 }", "each needs 4 nodes")]
    [InlineData("grains = { image = 'written.toml' }", "is no PNG")]
    public void Mistakes_are_named(string predict, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Written.Problem(Plate + predict)).Message, StringComparison.Ordinal);

    [Fact]
    public void Loads_that_take_turns_on_the_same_nodes_do_not_conflict()
    {
        static string Text(string start) =>
            $"{Plate}loads = [{{ edge = 'top', velocity = [0, 1e-3], end = 0.5 }}, {{ edge = 'top', velocity = [0, -2e-3], start = {start} }}]";
        Assert.Equal(-0.5e-3, Written.Run(Text("0.5") + "\nframes = 2").At(0, 10).Y, 1e-12);
        Assert.Throws<InputException>(() => Written.Problem(Text("0.2")));
    }

    /// <summary>Expected: the nearest seed by a search of all, which makes cells that are convex and repeat with the grid.</summary>
    [Fact]
    public void Voronoi_grains_are_seeded_and_repeat_with_the_cell()
    {
        var grid = Bench.Grid(60, 50, periodic: true);
        var random = new Random(4);
        Vector3D[] seeds = [.. Enumerable.Range(0, 30).Select(_ => grid.Corner + Vector3D.Of(_ => random.NextDouble()).Times(grid.Size))];
        var grains = new Voronoi(grid, 30, 4);
        Assert.All(grid.Box.Nodes().Select(grid.Position), at =>
            Assert.Equal(
                seeds.Index().MinBy(seed => grid.Images(1).Min(image => (seed.Item + image.Unit - at).Length())).Index,
                grains.At(at)
            )
        );
    }

    [Fact]
    public void A_picture_gives_materials_and_grains_their_places()
    {
        using var bitmap = new SKBitmap(4, 2);
        bitmap.Erase(SKColors.White);
        bitmap.SetPixel(0, 0, SKColors.Red);
        bitmap.SetPixel(3, 1, new SKColor(7, 7, 7));
        using var data = bitmap.Encode(SKEncodedImageFormat.Png, 100);
        string picture = folder.Write("labels.png", data.ToArray());
        var composite = Written
            .Problem($"{Plate}grains = {{ image = '{picture}' }}\nmaterials = [{{ image = '{picture}', colour = '#FF0000' }}]")
            .Composite!;
        Assert.Equal([3, 2, 0, 2], new Vector3D[] { new(-15, 5), new(-15, -5), new(15, -5), new(15, 5) }.Select(composite.PhaseAt));
        Assert.Contains(
            "\"#070707\"",
            Assert.Throws<InputException>(() => Written.Problem($"{Plate}materials = [{{ image = '{picture}', colour = 8 }}]")).Message,
            StringComparison.Ordinal
        );
    }

    public void Dispose() => folder.Dispose();
}
