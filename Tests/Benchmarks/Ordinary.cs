using System.Text.RegularExpressions;
using MathNet.Numerics;
using Peridot.Formats;
using Peridot.Formats.Md;
using Peridot.Numerics.Tension;
using Peridot.Report;
using Peridot.Stages;
using Peridot.Stages.Lammps;
using Peridot.Tests.Support;

namespace Peridot.Benchmarks;

/// <summary>
/// Learns each of four materials from one ordinary tension test, and predicts runs with a crack two and four times as long. The LAMMPS
/// inputs are in ordinary/. They take about an hour, and runs that the folder holds already are kept.
/// </summary>
internal static class Ordinary
{
    /// <summary>
    /// Each run's cells along and across the pull, its slit and its strain. The first has no slit, and gives the true modulus.
    /// </summary>
    private static readonly (string Name, string Settings, string Sample, double TimeStep, string[] Runs)[] Materials =
    [
        ("tersoff", Metal, "curve = \"{0}.log\"", 0.001, ["12 20 0 0.02", "26 44 29 0.056", "44 88 58 0.042", "52 132 116 0.033"]),
        (
            "lj",
            "units = \"lj\"\nthickness = 1\ncoarse_grain = { spacing = 3.6 }",
            "masses = {{ 1 = 1 }}, curve = {{ file = \"{0}.txt\", pressure = \"c_thermo_press[2]\", dimension = 2 }}",
            0.005,
            ["40 24 0 0.012", "80 46 18 0.04", "130 80 36 0.03", "200 100 72 0.024"]
        ),
        (
            "hbn",
            Metal,
            "masses = {{ 1 = 10.811, 2 = 14.007 }}, curve = {{ file = \"{0}.force\", force = \"c_f\" }}",
            0.001,
            ["12 20 0 0.02", "28 44 28 0.085", "40 84 56 0.066", "48 128 112 0.05"]
        ),
        (
            "rebo",
            Metal,
            "masses = {{ 1 = 12.011 }}, curve = \"{0}.log\"",
            0.001,
            ["16 28 0 0.03", "26 44 29 0.11", "36 80 58 0.085", "44 124 116 0.065"]
        ),
    ];

    private static string Metal => "units = \"metal\"\nthickness = 3.35\ncoarse_grain = { spacing = 5 }";

    public static async Task RunAsync(string folder)
    {
        Directory.CreateDirectory(folder);
        File.Copy(
            Path.Combine(Repository.Root, "Stages", "Lammps", "carbon.tersoff"),
            Path.Combine(folder, "carbon.tersoff"),
            overwrite: true
        );
        File.Copy(Repository.Example("hbn", "boron-nitride.tersoff"), Path.Combine(folder, "boron-nitride.tersoff"), overwrite: true);

        // The usual change to REBO for fracture: its bonds do not harden before they break.
        await File.WriteAllTextAsync(
            Path.Combine(folder, "CH.rebo"),
            Regex.Replace(await File.ReadAllTextAsync("/usr/share/lammps/potentials/CH.rebo"), @"1\.7(\s+rcmin_CC)", "2.0$1")
        );
        foreach (var (name, settings, sample, timeStep, runs) in Materials)
        {
            List<string> samples = [];
            foreach (var (size, values) in "0124".Zip(runs))
            {
                string run = $"{name}{size}",
                    dump = Path.Combine(folder, $"{run}.dump");
                if (!File.Exists(dump))
                    await SimulateAsync(folder, name, run, values);
                double interval = timeStep * MdFile.Frames(InputFile.At(dump), new ReadOptions(), new Warnings()).ElementAt(1).Step!.Value;
                samples.Add(
                    $"{{ role = \"fracture-{(size == '1' ? "train" : "test")}\", files = \"{run}.dump\", frame_interval = {interval}, {string.Format(null, sample, run)} }}"
                );
            }

            string path = Path.Combine(folder, $"{name}.toml");
            await File.WriteAllTextAsync(path, $"{settings}\nsamples = [{string.Join(",\n", samples)}]\n");
            Print(name, await Bench.OutcomeAsync(path));
        }
    }

    private static async Task SimulateAsync(string folder, string material, string run, string values)
    {
        string[] names = ["name", "nx", "ny", "slit", "strain"];
        var variables = names.Zip(values.Split(' ').Prepend(run), (name, value) => $"variable {name} index {value}\n");
        var inputs = new[] { run, material }.Select(name => Path.Combine(Repository.Root, "Tests", "Benchmarks", "ordinary", $"in.{name}"));
        string script = await File.ReadAllTextAsync(inputs.First(File.Exists));
        await File.WriteAllTextAsync(Path.Combine(folder, $"{run}.in"), $"log {run}.log\n{string.Concat(variables)}{script}");
        await LammpsProgram.RunAsync(folder, $"{run}.in", default);
    }

    private static void Print(string name, Outcome outcome)
    {
        // The slope at no stress of a parabola through the flawless curve. Between held sides that is E/(1 − ν²).
        var flawless = outcome.Samples[0].Test!;
        double[] curve = Fit.Polynomial(flawless.Curve!.Strains, flawless.Curve.Stresses, 2);
        double young =
            Math.Sqrt(curve[1] * curve[1] - 4 * curve[0] * curve[2])
            * (flawless.Sides == Sides.Held ? 1 - Math.Pow(flawless.SideResponse!.Value, 2) : 1);
        Console.Write($"{name}: E = {young:G4} Pa, error {outcome.Material!.Moduli.Young / young - 1:+0.0 %;-0.0 %}");
        foreach (var test in Summary.Of(outcome)["fracture"]!.AsObject().Skip(2).Select(sample => sample.Value!["tension"]!))
        {
            double truth = (double)test["md_strength_pa"]!;
            double[] interval = [.. test["strength_interval_pa"]!.AsArray().Select(end => (double)end! / truth - 1)];
            Console.Write(
                $"; {truth:G4} Pa, error {(double)test["strength_error"]!:+0 %;-0 %;0 %} ({interval[0]:+0 %;-0 %;0 %} to {interval[1]:+0 %;-0 %;0 %})"
            );
        }

        Console.WriteLine();
    }
}
