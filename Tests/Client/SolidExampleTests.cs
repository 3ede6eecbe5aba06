using System.Text.Json.Nodes;
using Peridot.Tests.Support;

namespace Peridot.Tests.Client;

public sealed class SolidExampleTests : IDisposable
{
    private readonly Scratch folder = new();

    /// <summary>Expected: LAMMPS, from the cell strained directly, and from tension tests that the model was not trained on.</summary>
    [Fact]
    public async Task Silicon_is_learned_and_its_strength_is_predicted()
    {
        (await Child.PeridotAsync("example", "silicon", folder["silicon"])).Succeeded();
        Assert.InRange(
            Directory.EnumerateFiles(folder["silicon"], "*", SearchOption.AllDirectories).Sum(path => new FileInfo(path).Length),
            0,
            8_000_000
        );
        var summary = (await Child.PeridotAsync("run", folder["silicon/experiment.toml"], "--out", folder["out"], "--json")).Json;
        Assert.Equal(201.4, (double)folder.Json("silicon/md/truth.json")["stiffness_gpa"]![0]![0]!, 0.1);
        AssertStiffness(folder.Json("silicon/md/truth.json"), summary, 0.015);
        Assert.Empty(summary["warnings"]!.AsArray());
        foreach (var test in SolidPulls.Recipe.Tension.Where(test => test.Name.EndsWith("-40", StringComparison.Ordinal)))
            Assert.Equal(
                1,
                (await SolidPulls.PredictedAsync(folder["out/model.json"], test, 5.43)).Stress / SolidPulls.Measured(test).Stress,
                0.08
            );
    }

    /// <summary>Expected: LAMMPS, from the cell strained directly. The cell is the user's, and is not cubic.</summary>
    [SkippableFact]
    public async Task An_orthotropic_crystal_is_generated_from_a_data_file_and_learned_from_its_fields()
    {
        Skip.IfNot(Child.IsInstalled("lmp"), "LAMMPS is not installed.");
        folder.Write(
            "cell.data",
            "alloy\n\n4 atoms\n2 atom types\n0 4.3 xlo xhi\n0 4.3 ylo yhi\n0 4.1 zlo zhi\n\nMasses\n\n1 40\n2 60\n\nAtoms # atomic\n\n1 1 0 0 0\n2 1 2.15 2.15 0\n3 2 2.15 0 2.05\n4 2 0 2.15 2.05"
        );
        string recipe = folder.Write(
            "generate.toml",
            """
            units = "metal"
            lattice = { data = "cell.data" }
            potential = { style = "lj/smooth/linear 3.9", coefficients = ["1 1 0.5 2.7", "2 2 0.3 2.7", "1 2 0.2 2.65"] }
            static = { cells = [10, 10, 10], modes = 2, strain = 0.001 }
            """
        );
        var truth = (await Child.PeridotAsync("generate", recipe, "--out", folder["md"], "--json")).Json;
        Assert.True((double)truth["stiffness_gpa"]![0]![0]! > 1.3 * (double)truth["stiffness_gpa"]![2]![2]!);
        const string Head = "units = 'metal'\nsweep = { horizon_ratio = 3, order = 4, symmetry = 'orthotropic' }\n";
        string fromAtoms = folder.Write(
            "atoms.toml",
            $$"""
            {{Head}}coarse_grain = { spacing = 4.3, export = "hdf5" }
            [[samples]]
            role = "train"
            files = "md/train/*.dump.gz"
            reference = "md/solid.data"
            columns = { ux = "c_d[1]", uy = "c_d[2]", uz = "c_d[3]" }
            force = ["v_fx", "v_fy", "v_fz"]
            """
        );
        AssertStiffness(truth, (await Child.PeridotAsync("run", fromAtoms, "--out", folder["atoms"], "--json")).Json, 0.03);
        string fromFields = folder.Write(
            "fields.toml",
            $"{Head}coarse_grain.export = 'csv'\nsamples = [{{ role = 'train', fields = 'atoms/coarse/train/*' }}]"
        );
        AssertStiffness(truth, (await Child.PeridotAsync("run", fromFields, "--out", folder["fields"], "--json")).Json, 0.03);
        var again = await Bench.OutcomeAsync(
            folder.Write("table.toml", $"{Head}samples = [{{ role = 'train', fields = 'fields/coarse/train/*' }}]")
        );
        Assert.Equal((double)folder.Json("fields/summary.json")["model"]!["mu_gpa"]!, again.Material!.Moduli.Mu / 1e9, 1e-3);
    }

    [Fact]
    public async Task A_solid_that_cannot_fit_is_refused_before_anything_is_written()
    {
        string vast = folder.Write("vast.toml", Workloads.Block("0.004 mm", end: "1 us"));
        var check = (await Child.PeridotAsync("check", vast, "--json")).Json;
        Assert.Equal(500_000_000_000, (long)check["nodes"]!);
        Assert.Contains("does not fit", $"{check["warnings"]}", StringComparison.Ordinal);
        var run = await Child.PeridotAsync("run", vast, "--out", folder["out"]);
        Assert.Equal(
            (2, true, false),
            (run.Code, run.Errors.Contains("500000000000 nodes", StringComparison.Ordinal), Directory.Exists(folder["out"]))
        );
    }

    [Fact]
    public async Task A_sheet_without_its_thickness_is_not_taken_for_a_solid()
    {
        var run = await Child.PeridotAsync("check", folder.Example("hbn", "experiment.toml", ("thickness =", "# thickness =")));
        Assert.Equal((2, true), (run.Code, run.Errors.Contains("add 'thickness'", StringComparison.Ordinal)));
    }

    public void Dispose() => folder.Dispose();

    private static void AssertStiffness(JsonNode truth, JsonNode summary, double partOfC11)
    {
        static double[] Constants(JsonNode owner) =>
            [.. owner["stiffness_gpa"]!.AsArray().SelectMany(row => row!.AsArray()).Select(value => (double)value!)];
        Assert.Equal(36, Constants(summary["model"]!).Length);
        Assert.All(Constants(truth).Zip(Constants(summary["model"]!)), pair =>
            Assert.Equal(pair.First, pair.Second, partOfC11 * Constants(truth)[0])
        );
    }
}
