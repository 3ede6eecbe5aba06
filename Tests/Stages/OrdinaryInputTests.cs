using Peridot.Experiments;
using Peridot.Formats;
using Peridot.Formats.CoarseFields;
using Peridot.Formats.Md;
using Peridot.Formats.Units;
using Peridot.Numerics.Geometry;
using Peridot.Stages.Samples;
using Peridot.Tests.Support;

namespace Peridot.Tests.Stages;

/// <summary>Files as other programs and users make them. Expected: the numbers that each test writes into its file.</summary>
public sealed class OrdinaryInputTests : IDisposable
{
    private static readonly Vector3D[] Atoms = AtomSheets.Lattice(12, 12);

    private readonly Scratch folder = new();

    /// <summary>Tests/Formats/Hdf5/write.py wrote these with h5py.</summary>
    [Theory]
    [InlineData("int64"), InlineData("big-endian"), InlineData("big-endian-packed"), InlineData("matlab"), InlineData("long-block")]
    public void HDF5_is_read_in_any_width_and_byte_order_and_after_a_user_block(string name)
    {
        var reader = new FieldReader(
            InputFile.At(Path.Combine(Repository.Root, "Tests", "Formats", "Hdf5", $"{name}.h5")),
            UnitStyle.Metal,
            null
        );
        var fields = Assert.Single(reader.Frames()).Fields;
        Assert.Equal((6, 5, true, false), (reader.Grid.Columns, reader.Grid.Rows, reader.Grid.PeriodicX, reader.Grid.PeriodicY));
        Assert.All(fields.Density, density => Assert.Equal(2000, density));
        Assert.InRange((fields.Displacement[^1] - 1e-10 / 64 * new Vector3D(5, 4)).Length(), 0, 1e-22);
    }

    [Fact]
    public void A_frame_that_was_cut_off_in_the_middle_of_a_file_is_left_out()
    {
        string first = Stretched(0),
            cut = string.Join('\n', Stretched(10).Split('\n')[..20]);
        var seen = Inspect(folder.Write("run.dump", $"{first}{cut}\n{AtomSheets.Dump(Atoms, [20], (_, _) => new Vector3D(0.25, 0))}"));
        Assert.Equal((2, 0.25), (seen.Frames, Math.Round(seen.MaxDisplacement, 9)));
        Assert.Contains(seen.Warnings, warning => warning.Contains("not whole", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("type xu", "element xu", " 1 ", " C ", "LAMMPS writes for every type")]
    [InlineData("ff ff ff\n-99 99", "pp pp pp\n99 199", "xu yu zu", "x y z", "outside their periodic cell")]
    public void A_default_element_and_atoms_outside_their_cell_are_warned_of(
        string a,
        string newA,
        string b,
        string newB,
        string warning
    ) =>
        Assert.Contains(
            Inspect(
                folder.Write(
                    "run.dump",
                    Stretched(0, 1).Replace(a, newA, StringComparison.Ordinal).Replace(b, newB, StringComparison.Ordinal)
                )
            ).Warnings,
            text => text.Contains(warning, StringComparison.Ordinal)
        );

    [Fact]
    public void An_unwrapped_position_is_preferred_in_extended_XYZ()
    {
        static string Frame(double shift) =>
            "16\nLattice=\"8 0 0 0 8 0 0 0 10\" Properties=species:S:1:pos:R:3:unwrapped_position:R:3 pbc=\"T T F\"\n"
            + string.Concat(
                new NodeBox(0, 0, 4, 4)
                    .Nodes()
                    .Select(node => $"C {(2 * node.Column + shift) % 8} {2 * node.Row} 5 {2 * node.Column + shift} {2 * node.Row} 5\n")
            );
        Assert.Equal(7, Inspect(folder.Write("run.xyz", Frame(0) + Frame(7))).MaxDisplacement, 1e-9);
    }

    [Theory]
    [InlineData("relaxed", "broken", true), InlineData("run.1000", "run.200", false)]
    public void Steps_that_contradict_a_list_are_told_of(string first, string second, bool told) =>
        Assert.Equal(
            told,
            Inspect(folder.Write(first, Stretched(1000)), folder.Write(second, Stretched(200)))
                .Warnings.Any(text => text.Contains("is listed after", StringComparison.Ordinal))
        );

    [Fact]
    public void Minimised_steps_need_not_be_evenly_numbered()
    {
        folder.Write("run.dump", Stretched(76, 150, 390));
        Assert.Contains(
            "stepping = \"static\"",
            Assert.Throws<InputException>(() => Load("frame_interval = 1")).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(3, Load("", "stepping = \"static\"").Info.Frames);
    }

    [Fact]
    public void A_lone_frame_follows_its_reference()
    {
        folder.Write("start.dump", Stretched(900));
        folder.Write("run.dump", AtomSheets.Dump(Atoms, [40], (_, _) => new Vector3D(0.5, 0)));
        Assert.DoesNotContain("'every'", Assert.Throws<InputException>(() => Load("frame_interval = 1")).Message, StringComparison.Ordinal);
        Assert.Equal(
            [0, 0.5],
            Load("frame_interval = 1\nreference = \"start.dump\"")
                .Data.Frames.Select(frame => Math.Round(frame.Displacement[0].X * 1e10, 9))
        );
    }

    /// <summary>Expected: the density of the simple cubic lattice. The slab is thinnest along y, and repeats along z.</summary>
    [Fact]
    public void A_thick_slab_lies_across_its_periodic_direction_and_is_as_thick_as_its_box()
    {
        Vector3D[] atoms =
        [
            .. from node in new NodeBox(0, 0, 16, 10).Nodes()
            from layer in Enumerable.Range(0, 14)
            select 2.5 * new Vector3D(node.Column, node.Row, layer),
        ];
        folder.Write(
            "run.dump",
            string.Concat(Enumerable.Range(0, 2).Select(step => AtomSheets.Frame(step, "ff ff pp\n-9 99\n-9 99\n-1 34", atoms)))
        );
        var info = Load("frame_interval = 1").Info;
        Assert.Equal("xy", info.Layout!.Plane);
        Assert.Equal(1, info.Density / (60 * UnitStyle.Dalton / Math.Pow(2.5e-10, 3)), 0.03);
        Assert.Contains("the box's, 35 Å", Assert.Single(info.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("1 < x < 2", 1.5, 1), InlineData("1 < x < 2", 3, 0), InlineData("1 < x <= 2 < 3", 0, 0), InlineData("3 > x >= 2", 2, 1)]
    [InlineData("x == 2", 2, 1), InlineData("x != 2", 2, 0)]
    public void Comparisons_mean_what_they_do_on_paper(string formula, double x, double expected) =>
        Assert.Equal(
            expected,
            Bench
                .ProblemOf(folder.Example("glass", "experiment.toml", ("\"2 MPa\"", $"\"{formula}\"")))
                .Conditions[0]
                .Y!(new Vector3D(x, 0), 0)
        );

    [Theory]
    [InlineData("tracton", true), InlineData("suction", false)]
    public void A_key_is_suggested_only_if_it_is_near(string key, bool suggested) =>
        Assert.Equal(
            suggested,
            Assert
                .Throws<InputException>(() =>
                    Job.Load(folder.Example("glass", "experiment.toml", ("[[predict.loads]]", $"[[predict.loads]]\n{key} = 1")))
                )
                .Message.Contains("nearest valid key", StringComparison.Ordinal)
        );

    public void Dispose() => folder.Dispose();

    private static string Stretched(params int[] steps) =>
        AtomSheets.Dump(Atoms, steps, (at, frame) => new Vector3D(0, 0.005 * frame * at.Y));

    private static Inspection Inspect(params string[] paths) =>
        Inspection.Of(new MdSource([.. paths.Select(path => InputFile.At(path))], null, 0, new ReadOptions()));

    private PreparedSample Load(string settings, string top = "") =>
        PreparedSample.InMemory(
            Job.Load(
                    folder.Write(
                        "experiment.toml",
                        $$"""
                        units = "metal"
                        thickness = 3
                        {{top}}
                        coarse_grain = { spacing = 5 }
                        material = { young = 1e6, poisson = 0.3 }
                        [[samples]]
                        role = "fracture-test"
                        files = "run.dump"
                        masses = { 1 = 60 }
                        driven_edges = "top"
                        {{settings}}
                        """
                    )
                )
                .Cases[0]
                .Experiment.Samples[0]
        );
}
