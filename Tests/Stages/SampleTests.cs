using System.IO.Compression;
using Peridot.Experiments;
using Peridot.Formats;
using Peridot.Formats.CoarseFields;
using Peridot.Formats.Md;
using Peridot.Formats.Units;
using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Damage;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Operator;
using Peridot.Report;
using Peridot.Stages.Samples;
using Peridot.Tests.Support;

namespace Peridot.Tests.Stages;

/// <summary>Expected: the coarse fields of the same atoms in their plainest form.</summary>
public sealed class SampleTests : IDisposable
{
    private readonly Scratch folder = new();

    [Theory]
    [InlineData("xy", "real", 1), InlineData("xz", "nano", 0.1), InlineData("yz", "si", 1e-10)]
    public void Plane_and_unit_style_change_nothing(string plane, string style, double length)
    {
        var plain = Load($"files = \"{Md("train/wave-1-2-x.dump.gz")}\"\nreference = \"{Md("sheet.data")}\"\nforce = [\"v_fx\", \"v_fy\"]");
        double force = UnitStyle.Metal.Unit(Dimension.Force) / UnitStyle.Named(style)!.Unit(Dimension.Force);
        string Frame(int step, IEnumerable<double[]> rows) =>
            $"ITEM: TIMESTEP\n{step}\nITEM: NUMBER OF ATOMS\n3680\nITEM: BOX BOUNDS pp pp pp\n"
            + string.Concat(
                "xyz"
                    .Select(axis =>
                        length
                        * (
                            axis == plane[0] ? 50.387595
                            : axis == plane[1] ? 50.59355049924842
                            : 0
                        )
                    )
                    .Select(half => half > 0 ? $"{-half} {half}\n" : $"0 {20 * length}\n")
            )
            + $"ITEM: ATOMS id type {plane[0]} {plane[1]} {"xyz".Except(plane).Single()} a b\n"
            + string.Concat(
                rows.Select(row =>
                    $"{row[0]} 1 {length * row[1]} {length * row[2]} {(row[0] % 2 == 0 ? 0 : 20 * length)} {force * row[3]} {force * row[4]}\n"
                )
            );
        var reference = File.ReadLines(Md("sheet.data"))
            .Skip(15)
            .Take(3680)
            .Select(Parse)
            .Select(row => new[] { row[0], row[2], row[3], 0, 0 });
        folder.Write("turned.dump", Frame(0, reference) + Frame(1, Lines(Md("train/wave-1-2-x.dump.gz")).Skip(9).Select(Parse)));

        AssertSame(
            plain,
            Load($"files = \"turned.dump\"\nunits = \"{style}\"\nforce = [\"a\", \"b\"]\nmasses = {{ 1 = \"12.011 amu\" }}"),
            1e-5
        );
    }

    [Theory]
    [InlineData("Csv", "train"), InlineData("Hdf5", "train"), InlineData("Csv", "fracture-test"), InlineData("Hdf5", "fracture-test")]
    public void Exported_fields_read_back(string format, string role)
    {
        var atoms =
            role == "train"
                ? Load(
                    $"files = \"{Md("validate/discs-1.dump.gz")}\"\nreference = \"{Md("sheet.data")}\"\nforce = [\"v_fx\", \"v_fy\"]",
                    role
                )
                : Load(
                    $"files = \"{Md("pulse.dump.gz")}\"\nreference = \"{Md("slit.data")}\"\nforce = [\"v_fx\", \"v_fy\"]\nframes = [0, 4]\nframe_interval = 0.0495",
                    role
                );
        FieldExport.Write(folder.Root, 0, atoms, Enum.Parse<FieldFormat>(format));
        AssertSame(atoms, Load($"fields = \"{role}/*\"", role), 1e-12);
    }

    [Fact]
    public void A_row_that_starts_with_a_spreadsheet_error_is_no_comment()
    {
        folder.Write("fields.csv", "x,y,density,ux,uy\n# a remark\n0,0,1,0,0\n#DIV/0!,0,1,0,0\n0,1,1,0,0\n1,1,1,0,0");
        Assert.Contains(
            "line 4: column 'x'",
            Assert.Throws<InputException>(() => Load("fields = \"fields.csv\"")).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Frames_are_chosen_thinned_and_averaged()
    {
        string run = $"files = \"{Md("opening.dump.gz")}\"\nreference = \"{Md("slit.data")}\"\nframe_interval = 0.05\n";
        CoarseSample all = Load(run + "frames = [0, 10]", "fracture-test").Data,
            some = Load(run + "frames = [2, 9]\nevery = 2\naverage = 2", "fracture-test").Data;
        Assert.Equal(2, some.Frames.Count);
        Assert.Equal(0.2e-12, some.FrameInterval, 1e-20);
        Assert.Equal((all.Frames[6].Displacement[5].X + all.Frames[8].Displacement[5].X) / 2, some.Frames[1].Displacement[5].X, 1e-20);
    }

    /// <summary>Expected: the recipe's 25 Å slit from the bottom edge.</summary>
    [Fact]
    public void The_slit_is_found_when_no_cracks_are_listed()
    {
        var slit = Assert.Single(
            Load(
                $"files = \"{Md("opening.dump.gz")}\"\nreference = \"{Md("slit.data")}\"\nframe_interval = 0.05\nframes = [0, 1]",
                "fracture-test"
            ).Info.Cracks
        );
        Assert.InRange((slit.To - new Vector3D(0, -25.6e-10)).Length(), 0, 1e-10);
    }

    [Fact]
    public void A_collar_is_two_horizons_deep_and_follows_the_MD()
    {
        var sample = Load(
            $"files = \"{Md("opening.dump.gz")}\"\nreference = \"{Md("slit.data")}\"\nframe_interval = 0.0495\nframes = [0, 5]\ndriven_edges = \"left\"\ndriven_layers = \"collar\"",
            "fracture-test"
        );
        var driven = sample.Score(new ScoreSpec(null, 0.05, 4), horizonRatio: 3).Sample;
        var material = Material.Of(Moduli.PlaneStress(1.2e12, 0), 2200, BernsteinKernel.Classical(3), 5e-10);
        Vector3D[] predicted = Replay.Of(driven, material, Stepping.Explicit, 5).Frames[^1],
            measured = sample.Data.Frames[^1].Displacement;
        Assert.Equal(20 * (20 - 6), driven.FreeNodes().Length);
        Assert.Equal([0, 1, 2, 3, 4, 5], Enumerable.Range(0, 20).Where(column => (predicted[column] - measured[column]).Length() < 1e-20));
    }

    [Fact]
    public void The_wrong_reference_stops_the_run() =>
        Assert.Contains(
            "wrong reference",
            Assert
                .Throws<InputException>(() =>
                    Load(
                        $"files = \"{Md("opening.dump.gz")}\"\nreference = \"{Repository.Example("hbn", "md/slit.data")}\"\nframe_interval = 0.05",
                        "fracture-test"
                    )
                )
                .Message,
            StringComparison.Ordinal
        );

    /// <summary>Expected: the mean of boron's and nitrogen's masses per area of the honeycomb. Nodes vary a little about it.</summary>
    [Fact]
    public void Two_masses_give_the_density_of_boron_nitride()
    {
        double bond =
            1e-10
            * (double)System.Text.Json.Nodes.JsonNode.Parse(File.ReadAllText(Repository.Example("hbn", "md/truth.json")))!["bond_length"]!;
        double density = Load($"files = \"{Repository.Example("hbn", "md/sheet.data")}\"\nperiodic = \"xy\"", "validate").Info.Density;
        Assert.Equal(1, density / ((10.811 + 14.007) * 1.660539e-27 / (1.5 * Math.Sqrt(3) * bond * bond * 3.35e-10)), 0.005);
    }

    [Theory]
    [
        InlineData("digits", "{0:F2} {1:F2} 0", 0.01),
        InlineData("buckles", "{0} {1} {2}", 0.01),
        InlineData("linear range", "{0} {1} 0", 0.06)
    ]
    public void What_looks_wrong_gets_a_warning(string warning, string format, double strain)
    {
        string Frame(double stretch, double ripple) =>
            "400\n\n"
            + string.Concat(
                new NodeBox(-10, -10, 10, 10)
                    .Nodes()
                    .Select(node =>
                        $"C {string.Format(null, format, 1.41 * node.Column * (1 + stretch), 1.41 * node.Row, ripple * Math.Sin(0.1 * node.Column))}\n"
                    )
            );
        var seen = Inspection.Of(
            new MdSource([InputFile.At(folder.Write("sheet.xyz", Frame(0, 0) + Frame(strain, 2)))], null, 0, new ReadOptions())
        );
        Assert.Contains(seen.Warnings, text => text.Contains(warning, StringComparison.Ordinal));
    }

    public void Dispose() => folder.Dispose();

    private static string Md(string name) => Repository.Example("graphene", $"md/{name}");

    private static double[] Parse(string line) =>
        [.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => double.Parse(word, null))];

    private static string[] Lines(string path)
    {
        using var reader = new StreamReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
        return reader.ReadToEnd().Trim().Split('\n');
    }

    private static void AssertSame(PreparedSample expected, PreparedSample actual, double tolerance)
    {
        Assert.Equal(
            (expected.Data.Grid.Box, expected.Data.Grid.PeriodicX, expected.Data.Grid.PeriodicY),
            (actual.Data.Grid.Box, actual.Data.Grid.PeriodicX, actual.Data.Grid.PeriodicY)
        );
        Assert.Equal(expected.Data.FrameInterval, actual.Data.FrameInterval, 1e-20);
        Assert.Equal(1, actual.Info.Density / expected.Info.Density, tolerance);
        foreach (var field in new Func<CoarseFrame, Vector3D[]>[] { frame => frame.Displacement, frame => frame.BodyForce })
        {
            Vector3D[] wanted = field(expected.Data.Frames[^1]),
                got = field(actual.Data.Frames[^1]);
            Assert.InRange(wanted.Zip(got, (a, b) => (a - b).Length()).Max() / wanted.Max(value => value.Length()), 0, tolerance);
        }
    }

    private PreparedSample Load(string settings, string role = "train") =>
        PreparedSample.InMemory(
            Job.Load(
                    folder.Write(
                        "experiment.toml",
                        $"units = \"metal\"\nthickness = 3.35\n[coarse_grain]\nspacing = 5\nexport = \"csv\"\n{(role == "train" ? "" : "[material]\nyoung = 1\npoisson = 0")}\n[[samples]]\nrole = \"{role}\"\n{settings}"
                    )
                )
                .Cases[0]
                .Experiment.Samples.Single()
        );
}
