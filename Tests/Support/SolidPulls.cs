using Peridot.Experiments;
using Peridot.Numerics.Geometry;

namespace Peridot.Tests.Support;

/// <summary>LAMMPS's tension tests of silicon in Tests/Benchmarks/silicon, and a model's predictions of them.</summary>
internal static class SolidPulls
{
    public static string Folder { get; } = Path.Combine(Repository.Root, "Tests", "Benchmarks", "silicon");

    public static SolidRecipe Recipe { get; } = SolidRecipe.Load(Path.Combine(Folder, "generate.toml"))!;

    /// <summary>The strain at the peak, and the stress there in GPa.</summary>
    public static (double Strain, double Stress) Measured(SolidTension test) => Pulls.Peak(Path.Combine(Folder, $"{test.Name}.csv"));

    /// <summary>The same, from an experiment as a user would write it.</summary>
    public static async Task<(double Strain, double Stress)> PredictedAsync(string model, SolidTension test, double spacing)
    {
        using var folder = new Scratch();
        static string List(Vector3D vector) => $"[{vector.X}, {vector.Y}, {vector.Z}]";
        string Grip(string edge) => $$"""{ edge = "{{edge}}", velocity = ["{{test.Rate}} * x", "free", "free"] }""";
        var size = test.Periodic.Has(2) ? test.Size with { Z = 2 * spacing } : test.Size;
        string crack =
            test.Penny > 0 ? $"centre = [0, 0, 0], normal = [1, 0, 0], radius = {test.Penny / 2}"
            : test.Crack > 0 ? $"from = [0, {-test.Crack / 2}], to = [0, {test.Crack / 2}]"
            : $"from = [0, {-size.Y / 2}], to = [0, {test.EdgeCrack - size.Y / 2}]";
        string experiment = $$"""
            units = "metal"
            material = { model = '{{model}}', orientation = { x = {{List(test.Axes.X)}}, y = {{List(test.Axes.Y)}} } }
            [predict]
            size = {{List(size)}}
            periodic = "{{test.Periodic.Letters()}}"
            spacing = {{spacing}}
            end = {{1.2 * test.Strain / test.Rate}}
            cracks = [{ {{crack}} }]
            initial_velocity = ["{{test.Rate}} * x", 0, 0]
            loads = [{{Grip("right")}}, {{Grip("left")}}]
            """;
        var prediction = (await Bench.OutcomeAsync(folder.Write("pull.toml", experiment))).Prediction!;
        var peak = prediction.History.MaxBy(row => row.Totals.Forces[0].X)!;
        return (peak.Steps * prediction.Schedule.TimeStep * 1e12 * test.Rate, peak.Totals.Forces[0].X / (size.Y * size.Z * 1e-20) / 1e9);
    }
}
