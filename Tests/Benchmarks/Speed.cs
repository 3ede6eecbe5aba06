using System.Diagnostics;
using Peridot.Tests.Support;

namespace Peridot.Benchmarks;

/// <summary>Whole runs through the grains. In every prediction a crack grows and branches.</summary>
internal static class Speed
{
    public static readonly string Glass = Workloads.Glass("0.2 mm"),
        Million = Workloads.Glass("0.0632 mm");

    public static async Task GlassAsync()
    {
        var ratios = new Ratios();
        for (int round = 0; round < 5; round++)
        {
            double lammps = await Lammps.PeridynamicRateAsync();
            Timed one = await Timed.RunAsync(Glass, Timed.OneCore),
                two = await Timed.RunAsync(Glass, Timed.TwoCores),
                narrow = await Timed.RunAsync(Glass, Timed.OneCore, new() { ["DOTNET_EnableAVX512"] = "0" });
            ratios.Add("LAMMPS peri/lps, M bond-steps/s", lammps / 1e6);
            ratios.Add("the prediction on one core, seconds", one.Predicting);
            ratios.Add("times LAMMPS", one.BondSteps / one.Predicting / lammps);
            ratios.Add("its steps alone", one.BondSteps / one.Stepping / lammps);
            ratios.Add("the whole process", one.BondSteps / one.Seconds / lammps);
            ratios.Add("the prediction without AVX-512", narrow.BondSteps / narrow.Predicting / lammps);
            ratios.Add("two cores against one", one.Predicting / two.Predicting);
            ratios.Add("in their steps alone", one.Stepping / two.Stepping);
        }

        ratios.Print();
    }

    public static async Task MillionAsync()
    {
        using var folder = new Scratch();
        string[] loop = [.. Timed.OneCore, "dotnet", typeof(Speed).Assembly.Location, "bare", folder.Write("million.toml", Million)];
        var ratios = new Ratios();
        for (int round = 0; round < 3; round++)
        {
            double bare = double.Parse((await Child.RunAsync(loop, seconds: 3600)).Succeeded().Output, null);
            Timed one = await Timed.RunAsync(Million, Timed.OneCore),
                two = await Timed.RunAsync(Million, Timed.TwoCores);
            ratios.Add("the bare loop, ns a node-step", 1e9 * bare / one.NodeSteps);
            ratios.Add("the grains with all output, % more", 100 * (one.Predicting / bare - 1));
            ratios.Add("their frames and checkpoints, % of their steps", 100 * one.Writing / one.Stepping);
            ratios.Add("all else but steps and history, % of those", 100 * ((one.Predicting - one.Writing) / one.Stepping - 1));
            ratios.Add("two cores against one", one.Predicting / two.Predicting);
        }

        ratios.Print();
    }

    /// <summary>
    /// The glass plate, and one ten times its size with a crack ten times as long. Both start under the 4 MPa that loads them, and
    /// take 790 steps.
    /// </summary>
    public static async Task ScaleAsync()
    {
        string small = Workloads
            .Glass("0.2 mm", more: "initial_displacement = [\"-0.22 * 4e6 / 72e9 * x\", \"4e6 / 72e9 * y\"]")
            .Replace("2 MPa", "4 MPa", StringComparison.Ordinal);
        string large = small
            .Replace("[\"100 mm\", \"40 mm\"]", "[\"1000 mm\", \"400 mm\"]", StringComparison.Ordinal)
            .Replace("-50 mm", "-500 mm", StringComparison.Ordinal);
        foreach (var (name, text) in new[] { ("small", small), ("large", large) })
        {
            var run = await Timed.RunAsync(text, Timed.TwoCores);
            Console.WriteLine(
                $"{name}: {run.Nodes} nodes, {1e9 * run.Predicting / run.NodeSteps:F2} ns a node-step on two cores; peak {run.PeakBytes / 1e6:F0} MB, {run.PeakBytes / run.Nodes:F0} bytes a node; "
                    + $"new crack {run.Summary["prediction"]!["crack_length_m"]} m; report {run.ReportBytes / 1e6:F2} MB"
            );
        }
    }

    /// <summary>A strip only 200 nodes high, with a slanted crack every 100 mm. They all run and branch.</summary>
    public static async Task StripAsync()
    {
        var cracks = Enumerable
            .Range(-50, 100)
            .Select(k => $"{{ from = [\"{100 * k + 25} mm\", 0], to = [\"{100 * k + 75} mm\", \"2 mm\"] }}");
        var run = await Timed.RunAsync(
            Glass
                .Replace("[\"100 mm\", \"40 mm\"]", "[\"10 m\", \"40 mm\"]", StringComparison.Ordinal)
                .Replace("{ from = [\"-50 mm\", 0], to = [0, 0] }", string.Join(", ", cracks), StringComparison.Ordinal),
            Timed.TwoCores
        );
        Console.WriteLine(
            $"{run.Nodes} nodes: peak {run.PeakBytes / 1e6:F0} MB, {run.PeakBytes / run.Nodes:F0} bytes a node; "
                + $"5 m of crack at the start, and {(double)run.Summary["prediction"]!["crack_length_m"]!:F1} m of new"
        );
    }

    public static async Task LearningAsync()
    {
        using var folder = new Scratch();
        var example = await Timed.MedianAsync(File.ReadAllText(folder.Example("graphene", "experiment.toml")));
        Console.WriteLine($"graphene example: {example.Seconds:F1} s; stages {example.Timing["stage_seconds"]!.ToJsonString()}");
        string all = Workloads.Graphene("[2, 2.5, 3, 3.5, 4, 5]", "[1, 2, 3, 4, 5, 6, 7, 8, 9, 10]");
        var sweep = await Timed.RunAsync(
            all[..all.IndexOf("[[samples]]\nrole = \"fracture-train\"", StringComparison.Ordinal)]
                + all[all.IndexOf("[sweep]", StringComparison.Ordinal)..]
        );
        Console.WriteLine(
            $"sweep of {sweep.Summary["sweep"]!.AsArray().Count} pairs over 80 samples: {sweep.Seconds:F1} s in all, {sweep.Stage("kernel"):F1} s of it fitting"
        );
    }

    public static async Task LargeAsync()
    {
        using var folder = new Scratch();
        var run = await Timed.RunAsync(File.ReadAllText(folder.Example("graphene-large", "experiment.toml")), Timed.OneCore);
        double rate = await Lammps.TersoffRateAsync(),
            atoms = 3680 * 5000.0 * 5000 / (100.775 * 101.187),
            hours = atoms * (40 / 0.000495) / rate / 3600;
        Console.WriteLine($"0.5 µm of graphene for 40 ps on one core: {run.Seconds:F0} s, peak {run.PeakBytes / 1e6:F0} MB");
        Console.WriteLine(
            $"LAMMPS Tersoff: {rate / 1e6:F2} M atom-steps/s measured; scaled to {atoms / 1e6:F2} M atoms and 40 ps, {hours:F1} h, {hours * 3600 / run.Seconds:F0}x as long"
        );
    }

    /// <summary>Prints the seconds of an experiment's steps, with no grains and no output.</summary>
    public static Task BareAsync(string experiment)
    {
        var problem = Bench.ProblemOf(experiment);
        var clock = Stopwatch.StartNew();
        Bench.Run(problem);
        return Console.Out.WriteLineAsync($"{clock.Elapsed.TotalSeconds}");
    }
}
