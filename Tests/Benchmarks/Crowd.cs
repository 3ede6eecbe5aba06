using System.Diagnostics;
using Peridot.Tests.Support;

namespace Peridot.Benchmarks;

/// <summary>
/// What grows with the number of silos and tiles. They share this machine's cores, so it counts processor time. Every tile has the
/// same 64 × 64 nodes, and so the same work.
/// </summary>
internal static class Crowd
{
    public static async Task RunAsync()
    {
        foreach (var (silos, side) in new[] { (2, 4), (4, 8), (16, 16) })
        {
            await using var cluster = await new ProcessCluster().StartAsync(0);
            for (int silo = 0; silo < silos; silo++)
                await cluster.StartSiloAsync();
            await Child.UntilAsync(async () => (await cluster.SilosAsync()).Length == silos, "all silos to know each other");
            double Used() => cluster.Silos.Values.Sum(silo => Process.GetProcessById(silo.Id).TotalProcessorTime.TotalSeconds);
            async Task<(Timed Run, double Used)> PlateAsync(int end)
            {
                string plate = Written.Text(
                    $$"""
                    size = [{{64 * side}}, {{64 * side}}]
                    end = {{end}}
                    frames = 1
                    cracks = [{ from = [{{-32 * side}}, 0], to = [0, 0] }]
                    loads = [{ edge = "top", traction = [0, 1e-5] }, { edge = "bottom", traction = [0, -1e-5] }]
                    """
                );
                double before = Used();
                var run = await Timed.RunAsync(plate, cluster, "--tiles", $"{side}x{side}");
                double used = Used() - before;
                return run.Summary.ToJsonString() == (await Timed.RunAsync(plate)).Summary.ToJsonString()
                    ? (run, used)
                    : throw new InvalidOperationException("The tiles gave another result than one.");
            }

            // The first run has the code compiled, and the difference between the others leaves out their start and their frames.
            await PlateAsync(300);
            var (few, many) = (await PlateAsync(100), await PlateAsync(600));
            double idle = Used();
            await Task.Delay(10_000);
            idle = (Used() - idle) / 10 / silos;
            double perStep = (many.Used - few.Used) / (many.Run.Steps - few.Run.Steps);
            Console.WriteLine(
                $"{silos} silos, {side * side} tiles: {1e6 * perStep / (side * side):F0} µs a tile and step; "
                    + $"{1e3 * (few.Used - perStep * few.Run.Steps) / (side * side):F1} ms a tile for all else; "
                    + $"an idle silo takes {idle:P1} of a core; the largest holds {cluster.Silos.Values.Max(silo => Timed.Peak(silo.Id)) / 1e6:F0} MB"
            );
        }
    }
}
