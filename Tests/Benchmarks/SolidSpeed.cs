using Peridot.Tests.Support;

namespace Peridot.Benchmarks;

/// <summary>Whole runs of solids through the grains, each with a crack that grows.</summary>
internal static class SolidSpeed
{
    private static readonly string[] TwoCores = ["taskset", "-c", "0,1"];

    public static async Task BlockAsync()
    {
        double lammps = await Lammps.PeridynamicRateAsync(solid: true);
        var run = await Timed.MedianAsync(Workloads.Block("0.5 mm"), Timed.OneCore);
        Console.WriteLine(
            $"LAMMPS peri/lps: {lammps / 1e6:F1} M bond-steps/s; the glass block on one core: {run.BondSteps / run.Predicting / 1e6:F0} M/s = {run.BondSteps / run.Predicting / lammps:F1}x "
                + $"in {run.Predicting:F1} s (steps alone {run.BondSteps / run.Stepping / lammps:F1}x; whole process {run.BondSteps / run.Seconds / lammps:F1}x)"
        );
    }

    public static async Task CoresAsync()
    {
        string block = Loaded(Workloads.Block("0.25 mm", end: "10 us", more: "frames = 2"));
        Timed one = await Timed.RunAsync(block, Timed.OneCore),
            two = await Timed.RunAsync(block, TwoCores);
        Console.WriteLine(
            $"{one.Nodes} nodes: {one.Predicting:F1} s on one core, and {two.Predicting:F1} s on two: {one.Predicting / two.Predicting:F2}x (whole process {one.Seconds / two.Seconds:F2}x)"
        );
    }

    /// <summary>A cube of 20 million nodes, cut half through, which starts under a load that drives the crack on.</summary>
    public static async Task VolumeAsync()
    {
        using var folder = new Scratch();
        string cube = Loaded(Workloads.Block("0.3676 mm", end: "4 us", more: "frames = 1"))
            .Replace("\"40 mm\", \"8 mm\"", "\"100 mm\", \"100 mm\"", StringComparison.Ordinal);
        var promised = (await Child.PeridotAsync("check", folder.Write("cube.toml", cube), "--json")).Succeeded().Json["memory_bytes"];
        var run = await Timed.RunAsync(cube, TwoCores);
        Console.WriteLine(
            $"{run.Nodes} nodes: peak {run.PeakBytes / 1e6:F0} MB, {run.PeakBytes / run.Nodes:F0} bytes a node, where check expects {(double)promised! / 1e6:F0} MB; "
                + $"{1e9 * run.Stepping / run.NodeSteps:F1} ns a node-step on two cores, {run.Seconds:F0} s in all; new crack {run.Summary["prediction"]!["crack_area_m2"]} m²"
        );
    }

    private static string Loaded(string block) =>
        block
            .Replace("2 MPa", "4 MPa", StringComparison.Ordinal)
            .Replace(
                "cracks =",
                """initial_displacement = ["-0.22 * 4e6 / 72e9 * x", "4e6 / 72e9 * y", "-0.22 * 4e6 / 72e9 * z"]""" + "\ncracks =",
                StringComparison.Ordinal
            );
}
