using System.Text.RegularExpressions;
using Peridot.Tests.Support;

namespace Peridot.Tests.Client;

public sealed class ConsoleTests : IDisposable
{
    private readonly Scratch folder = new();

    [Theory]
    [InlineData("md/slit.data", "md/slot.data", "no such file")]
    [InlineData("radius", "radios", "unknown key 'radios'")]
    [InlineData("v_fy", "v_gy", "no column 'v_gy'")]
    public async Task Bad_input_gives_one_line_and_exit_code_2(string old, string replacement, string reason)
    {
        string text = Workloads.Graphene("2", "2", "wave-1-1-x");
        int at = text.IndexOf(old, StringComparison.Ordinal);
        var run = await Child.PeridotAsync(
            "run",
            folder.Write("experiment.toml", text[..at] + replacement + text[(at + old.Length)..]),
            "--out",
            folder["out"]
        );
        Assert.Equal((2, ""), (run.Code, run.Output));
        Assert.Matches($@"^error: \S+, line \d+: [^\n]*{reason}[^\n]*\n$", run.Errors);
    }

    [Theory]
    [
        InlineData("run"),
        InlineData("run missing.toml --out out"),
        InlineData("frobnicate"),
        InlineData("run x --out out --tiles 3"),
        InlineData("status"),
        InlineData("example steel here")
    ]
    public async Task A_wrong_command_line_gives_one_line_and_exit_code_2(string arguments)
    {
        var run = await Child.PeridotAsync(arguments.Split(' '));
        Assert.Equal(2, run.Code);
        Assert.Matches("^error: [^\n]+\n$", run.Errors);
    }

    [Fact]
    public async Task Every_command_has_its_help()
    {
        string listed = (await Child.PeridotAsync("--help")).Succeeded().Output.Split("COMMANDS:")[1];
        string[] commands = [.. Regex.Matches(listed, @"^    (\w+)", RegexOptions.Multiline).Select(match => match.Groups[1].Value)];
        Assert.Equal(15, commands.Length);
        foreach (string command in commands)
            Assert.Contains(
                $"peridot {command}",
                (await Child.PeridotAsync(command, "--help")).Succeeded().Output,
                StringComparison.Ordinal
            );
    }

    [Fact]
    public async Task Potentials_are_looked_for_in_every_listed_folder()
    {
        folder.Write("second/own.tersoff", "# empty");
        folder.Write(
            "generate.toml",
            await File.ReadAllTextAsync(Repository.Example("graphene", "generate.toml"))
                + "\n[potential]\nstyle = \"tersoff\"\nfile = \"own.tersoff\""
        );
        async Task<string> ErrorAsync(string folders) =>
            (
                await Child.RunAsync(
                    Child.Peridot("generate", folder["generate.toml"], "--out", folder["md"]),
                    new Dictionary<string, string> { ["PERIDOT_LAMMPS"] = folder["absent"], ["LAMMPS_POTENTIALS"] = folders }
                )
            ).Errors;
        Assert.Contains("own.tersoff", await ErrorAsync(folder["first"]), StringComparison.Ordinal);
        Assert.Contains(
            "apt install lammps",
            await ErrorAsync($"{folder["first"]}{Path.PathSeparator}{folder["second"]}"),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task Without_LAMMPS_generate_says_how_to_get_it()
    {
        var run = await Child.RunAsync(
            Child.Peridot("generate", Repository.Example("graphene", "generate.toml"), "--out", folder["md"]),
            new Dictionary<string, string> { ["PERIDOT_LAMMPS"] = folder["absent"] }
        );
        Assert.Equal(2, run.Code);
        Assert.Contains("apt install lammps", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Inspect_and_check_describe_without_running()
    {
        var seen = (
            await Child.PeridotAsync(
                "inspect",
                Repository.Example("graphene", "md/opening.dump.gz"),
                "--reference",
                Repository.Example("graphene", "md/slit.data"),
                "--json"
            )
        ).Json;
        Assert.Equal((41, 3670, 12.011), ((int)seen["frames"]!, (int)seen["atoms"]!, (double)seen["masses"]!["1"]!));
        var estimate = (await Child.PeridotAsync("check", Repository.Example("glass"), "--json")).Json;
        Assert.Equal(500 * 200, (int)estimate["nodes"]!);
    }

    [Fact]
    public async Task A_users_files_are_never_replaced()
    {
        string kept = folder.Write("out/plots/mine.txt", "mine"),
            edited = folder.Write("example/experiment.toml", "edited");
        Assert.Equal(2, (await Child.PeridotAsync("run", Repository.Example("glass"), "--out", folder["out"])).Code);
        Assert.Equal(2, (await Child.PeridotAsync("example", "glass", folder["example"])).Code);
        Assert.Equal("mine\nedited\n", File.ReadAllText(kept) + File.ReadAllText(edited));
    }

    [Fact]
    public async Task The_same_problem_in_SI_and_in_metal_units_gives_the_same_answer()
    {
        async Task<double[]> LastRowAsync(string units, double length, double time, double pressure, double density, double energy)
        {
            string experiment = folder.Write(
                $"{units}.toml",
                $$"""
                units = "{{units}}"
                thickness = {{3e-10 / length}}
                material = { young = {{1e12 / pressure}}, poisson = 0.2, density = {{2200 / density}}, fracture_energy = {{10 / energy}} }
                [predict]
                size = [{{4e-8 / length}}, {{2e-8 / length}}]
                spacing = {{5e-10 / length}}
                end = {{3e-12 / time}}
                cracks = [{ from = [{{-2e-8 / length}}, 0], to = [0, 0] }]
                probes = [[{{1e-9 / length}}, {{5e-9 / length}}]]
                loads = [{ edge = "top", velocity = [0, {{300 * time / length}}] }, { edge = "bottom", traction = [0, {{-8e9
                    / pressure}}] }]
                """
            );
            (await Child.PeridotAsync("run", experiment, "--out", folder[units])).Succeeded();
            return [.. File.ReadLines(folder[$"{units}/history.csv"]).Last().Split(',').Select(cell => double.Parse(cell, null))];
        }

        double[] si = await LastRowAsync("si", 1, 1, 1, 1, 1),
            metal = await LastRowAsync("metal", 1e-10, 1e-12, 1e5, 1000, 16.02176634);
        Assert.All(si.Zip(metal), pair => Assert.Equal(pair.First, pair.Second, 1e-7 * Math.Abs(pair.First)));
    }

    [Fact]
    public async Task A_run_that_diverges_says_where_and_why_and_keeps_its_frames()
    {
        string experiment = folder.Write(
            "experiment.toml",
            Workloads.Glass("2 mm").Replace("\"2 MPa\"", "\"if(t > 1e-5, 1e16, 0)\"", StringComparison.Ordinal)
        );
        var run = await Child.PeridotAsync("run", experiment, "--out", folder["out"]);
        Assert.Equal(1, run.Code);
        Assert.Matches(@"diverged at step \d+ .* at x = .* likely cause", run.Errors);
        Assert.Equal(3, File.ReadLines(folder["out/fields.pvd"]).Count(line => line.Contains("DataSet", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("INT", false), InlineData("KILL", false), InlineData("KILL", true)]
    public async Task An_interrupted_run_resumes_to_the_same_bits_even_past_a_damaged_checkpoint(string signal, bool damage)
    {
        string text = Workloads.Glass("0.27 mm", more: "checkpoint_steps = 60"),
            experiment = folder.Write("experiment.toml", text);

        // A suite that a script starts in the background inherits an ignored SIGINT, and would hand that on.
        string[] command = ["env", "--default-signal=INT", .. Child.Peridot("run", experiment, "--out", folder["out"], "--threads", "1")];
        using (var first = new Child(command))
        {
            await Child.UntilAsync(() => Checkpoints().Length >= 2, "two checkpoints");
            await first.SignalAsync(signal);
            Assert.NotEqual(0, (await first.WaitAsync()).Code);
        }

        string from = Checkpoints()[damage ? ^2 : ^1];
        if (damage)
            File.WriteAllBytes(Directory.GetFiles(Checkpoints()[^1], "patch*")[0], new byte[100]);
        (await Child.PeridotAsync("run", experiment, "--out", folder["out"], "--tiles", "2x2")).Succeeded();
        Assert.Equal(await Workloads.UndisturbedAsync(text), await File.ReadAllTextAsync(folder["out/summary.json"]));
        Assert.Contains(
            $"\"Tiles\":4,\"Step\":{int.Parse(Path.GetFileName(from)[..10], null)},",
            await File.ReadAllTextAsync(folder["out/.peridot/log.jsonl"]),
            StringComparison.Ordinal
        );
    }

    /// <summary>Expected: the fields and the work of the same run when nothing interrupts it.</summary>
    [Theory]
    [InlineData("implicit"), InlineData("static")]
    public async Task A_resumed_run_keeps_all_of_its_work(string stepping)
    {
        string experiment = folder.Write(
            "experiment.toml",
            $$"""
            units = "si"
            thickness = 1
            material = { young = 1, poisson = 0.2, density = 1 }
            [predict]
            size = [40, 20]
            spacing = 1
            stepping = "{{stepping}}"
            end = 300
            time_step = 2
            checkpoint_steps = 10
            loads = [
              { edge = "left", displacement = [0, 0] },
              { edge = "right", velocity = [1e-3, 0] },
              { edge = "top", traction = [0, "1e-6 * t"] },
            ]
            """
        );
        using (var first = new Child(Child.Peridot("run", experiment, "--out", folder["out"])))
        {
            await Child.UntilAsync(() => Checkpoints().Length >= 1, "a checkpoint");
            first.Kill();
        }

        Assert.False(File.Exists(folder["out/summary.json"]));
        async Task<(string Digest, double Work)> FinishAsync(string results) =>
            (
                (string)
                    (await Child.PeridotAsync("run", experiment, "--out", folder[results], "--json")).Json["prediction"]!["field_sha256"]!,
                double.Parse(File.ReadLines(folder[$"{results}/history.csv"]).Last().Split(',')[4], null)
            );
        var (resumed, whole) = (await FinishAsync("out"), await FinishAsync("whole"));
        Assert.Equal(whole.Digest, resumed.Digest);
        Assert.Equal(1, resumed.Work / whole.Work, 1e-8);
    }

    [Fact]
    public async Task Finished_stages_are_reused_and_changed_inputs_are_never_mixed_in()
    {
        File.Copy(Repository.Example("graphene", "md/train/wave-1-1-x.dump.gz"), folder["own.gz"]);
        string text = $$"""
            units = "metal"
            thickness = 3.35
            coarse_grain = { spacing = 5 }
            sweep = { horizon_ratio = 2, order = [1, 2] }
            samples = [{ role = "train", files = ["own.gz", "{{Repository.Example(
                "graphene",
                "md/train/wave-2-*"
            )}}"], reference = "{{Repository.Example("graphene", "md/sheet.data")}}", force = ["v_fx", "v_fy"] }]

            """;
        async Task<(string Model, int Fits)> RunAsync(string more)
        {
            (await Child.PeridotAsync("run", folder.Write("experiment.toml", text + more), "--out", folder["out"])).Succeeded();
            return (
                File.ReadAllText(folder["out/model.json"]),
                File.ReadLines(folder["out/.peridot/log.jsonl"]).Count(line => line.Contains("fitted", StringComparison.Ordinal))
            );
        }

        var first = await RunAsync("predict = { size = [100, 100], spacing = 5, end = 0.1 }");
        Assert.Equal(first, await RunAsync(""));
        Assert.False(File.Exists(folder["out/fields.pvd"]));
        File.Copy(Repository.Example("graphene", "md/train/wave-5-5-x.dump.gz"), folder["own.gz"], overwrite: true);
        var changed = await RunAsync("");
        Assert.Equal((2, 4), (first.Fits, changed.Fits));
        Assert.NotEqual(first.Model, changed.Model);
    }

    [Fact]
    public async Task A_study_gives_one_table_and_a_failed_case_harms_no_other()
    {
        string experiment = folder.Write(
            "experiment.toml",
            Workloads.Glass("1 mm").Replace("2 MPa", "{load}", StringComparison.Ordinal)
                + "[study]\nload = [\"0.1 MPa\", \"1e9 GPa\", \"3 MPa\"]"
        );
        Assert.Equal(1, (await Child.PeridotAsync("run", experiment, "--out", folder["out"])).Code);
        Assert.Equal(["state", "done", "failed", "done"], File.ReadLines(folder["out/study.csv"]).Select(line => line.Split(',')[^1]));
        double[] lengths =
        [
            .. folder.Json("out/summary.json")["study"]!.AsArray().Select(one => (double)one!["prediction"]!["crack_length_m"]!),
        ];
        Assert.True(lengths[0] == 0 && lengths[2] > 0.05);
    }

    public void Dispose() => folder.Dispose();

    private string[] Checkpoints() =>
        Directory.Exists(folder["out/.peridot/experiments/run/work"])
            ?
            [
                .. Directory
                    .GetDirectories(folder["out/.peridot/experiments/run/work"])
                    .SelectMany(Directory.GetDirectories)
                    .Where(path => File.Exists(Path.Combine(path, "checkpoint")))
                    .Order(),
            ]
            : [];
}
