using System.Text;
using CsCheck;
using Peridot.Experiments;
using Peridot.Formats;
using Peridot.Formats.Md;
using Peridot.Formats.Results;
using Peridot.Formats.Units;
using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Geometry;
using Peridot.Stages.Samples;
using Peridot.Tests.Support;

namespace Peridot.Tests.Formats;

/// <summary>
/// Valid inputs are damaged at random. Each must then give a result or an <see cref="InputException"/> that names the file, and nothing
/// else. Most such edits break the syntax, so a reader that refuses under half of them is letting damage through.
/// </summary>
public class DamagedInputTests
{
    private static readonly string[] Fragments =
    [
        "",
        "\n",
        " ",
        ",",
        ";",
        "\"",
        "-",
        "0",
        "-1",
        "1e308",
        "1e-320",
        "nan",
        "inf",
        "999999999",
        "99999999999999999999",
        "ITEM: ",
        "ITEM: ATOMS",
        "#",
        "=",
        "[",
        "]",
        "{",
        "}",
        ":",
        "\0",
        "é",
        "x",
        "Atoms",
        "*",
        "true",
    ];

    private static readonly string[] Sites = [.. new NodeBox(0, 0, 4, 4).Nodes().Select(node => $"{node.Column}.5 {node.Row}.25")];

    private static readonly Dictionary<string, string> Valid = new()
    {
        ["dump"] = string.Concat(
            Enumerable
                .Range(0, 3)
                .Select(step =>
                    $"ITEM: UNITS\nmetal\nITEM: TIME\n{step}\nITEM: TIMESTEP\n{step}\nITEM: NUMBER OF ATOMS\n16\nITEM: BOX BOUNDS xy xz yz pp pp ff\n0 4 0\n0 4 0\n-1 1 0\nITEM: ATOMS id mass x y z ix\n{Rows((site, id) => $"{id} 12 {site} 0 0")}"
                )
        ),
        ["data"] =
            $"title\n\n16 atoms\n1 atom types\n0 4 xlo xhi\n0 4 ylo yhi\n0 0 0 xy xz yz\n\nMasses\n\n1 12\n\nAtoms\n\n{Rows((site, id) => $"{id} 1 {site} 0 0 0 0")}",
        ["xyz"] = string.Concat(
            Enumerable
                .Range(0, 2)
                .Select(step =>
                    $"16\nLattice=\"4 0 0 0 4 0 0 0 9\" Properties=species:S:1:pos:R:3 pbc=\"T T F\" Time={step}\n{Rows((site, _) => $"C {site} 0")}"
                )
        ),
        ["csv"] =
            "time,id,x,y,mass\n"
            + string.Concat(Enumerable.Range(0, 2).Select(step => Rows((site, id) => $"{step},{id},{site.Replace(' ', ',')},12"))),
        ["fields"] =
            "# peridot-fields 1 units=metal periodic=xy\ntime,x,y,density,ux,uy,bx,by\n"
            + string.Concat(Enumerable.Range(0, 2).Select(step => Rows((site, _) => $"{step},{site.Replace(' ', ',')},2,0.1,0,1,0"))),
    };

    [Theory]
    [InlineData("dump"), InlineData("data"), InlineData("xyz"), InlineData("csv")]
    public void Md_files(string kind) => Damage(Valid[kind], path =>
        {
            var source = new MdSource([InputFile.At(path)], null, 0, new ReadOptions());
            Inspection.Of(source);
            PreparedSample.InMemory(Sample(kind == "data" ? Role.Validate : Role.FractureTest) with { Md = source });
        });

    [Fact]
    public void Coarse_fields() =>
        Damage(Valid["fields"], path => PreparedSample.InMemory(Sample(Role.FractureTest) with { Fields = InputFile.At(path) }));

    [Theory]
    [InlineData("plate-with-hole"), InlineData("kalthoff-winkler"), InlineData("graphene")]
    public void Experiments(string name)
    {
        using var folder = new Scratch();
        Damage(File.ReadAllText(folder.Example(name, "experiment.toml")) + "\n[study]\n\"predict.loads[0].layers\" = [1, 2]\n", path =>
            Job.Load(path)
        );
    }

    [Fact]
    public void Recipes() => Damage(File.ReadAllText(Repository.Example("graphene", "generate.toml")), path => Recipe.Load(path));

    [Fact]
    public void Models() => Damage(File.ReadAllText(Repository.Example("graphene-large", "model.json")), path => ModelFile.Load(path));

    [Fact]
    public void Formulas() => Damage("if(x > 0 && t <= 2, -(y^2) * sin(pi * x) / 3, max(1e-3, t))", path =>
        {
            var (term, problem) = Formula.Parse(File.ReadAllText(path));
            Formula.Compile(term ?? throw new InputException($"{path}: {problem}"))(new Vector3D(1, 2), 1);
        });

    [Theory]
    [InlineData(
        "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n150000000\nITEM: BOX BOUNDS pp pp pp\n0 1\n0 1\n0 1\nITEM: ATOMS id x y\n1 0 0",
        "1 of its 150000000 atoms"
    )]
    [InlineData("99999999999\n\nC 0 0 0", "outside the limits")]
    [InlineData("title\n150000000 atoms\n1 atom types\nAtoms\n\n1 1 0 0 0", "1 of the 150000000 atoms")]
    public void A_header_that_claims_too_much_is_refused_without_allocating(string text, string reason)
    {
        using var folder = new Scratch();
        long before = GC.GetAllocatedBytesForCurrentThread();
        var error = Assert.Throws<InputException>(() =>
            Inspection.Of(new MdSource([InputFile.At(folder.Write("file", text))], null, 0, new ReadOptions()))
        );
        Assert.Contains(reason, error.Message, StringComparison.Ordinal);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 5_000_000);
    }

    private static string Rows(Func<string, int, string> row) => string.Concat(Sites.Select((site, k) => row(site, k + 1) + "\n"));

    private static SampleSpec Sample(Role role) =>
        new("sample", role, null, null, UnitStyle.Metal, new CoarseGrainSettings(1e-10, 2e-10, 3e-10), new FrameChoice(null, 1, 1));

    private static void Damage(string valid, Action<string> read)
    {
        using var folder = new Scratch();
        read(folder.Write("valid", valid));
        var edits = Gen.Select(Gen.Int[0, valid.Length], Gen.OneOf(0, 1, 1, 2, 5, 30, 10_000), Gen.OneOf(Fragments)).Array[1, 3];
        var random = new PCG(1, 2);
        int refused = 0,
            trials = int.Parse(Environment.GetEnvironmentVariable("PERIDOT_FUZZ_TRIALS") ?? "600", null);
        for (int trial = 0; trial < trials; trial++)
        {
            string text = edits
                .Generate(random, null, out _)
                .Aggregate(valid, (whole, edit) =>
                    whole[..Math.Min(edit.Item1, whole.Length)] + edit.Item3 + whole[Math.Min(edit.Item1 + edit.Item2, whole.Length)..]
                );
            string path = folder.Write("damaged", Encoding.UTF8.GetBytes(text));
            var reading = Task.Run(() => Record.Exception(() => read(path)));
            Assert.True(reading.Wait(TimeSpan.FromSeconds(30)), $"Reading hangs on:\n{text}");
            Assert.True(reading.Result is null or InputException, $"{reading.Result}\non:\n{text}");
            Assert.True(
                reading.Result?.Message.Contains(path, StringComparison.Ordinal) != false,
                $"{reading.Result?.Message}\non:\n{text}"
            );
            refused += reading.Result is null ? 0 : 1;
        }

        Assert.InRange(refused, trials / 2, trials - 1);
    }
}
