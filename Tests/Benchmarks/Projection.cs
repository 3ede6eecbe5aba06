using System.Diagnostics;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;
using Peridot.Tests.Support;

namespace Peridot.Benchmarks;

/// <summary>
/// A model of a step on many silos, in milliseconds. Its constants come from runs without delay. It is then checked on runs with
/// delay, and carried on to a thousand silos.
/// </summary>
/// <param name="PerNode">A core's time for a node.</param>
/// <param name="PerMessage">A core's time to send a message and take one, as the next is for each of their bytes.</param>
internal sealed record Projection(double PerNode, double PerMessage, double PerByte)
{
    private const int Reach = Network.Reach;

    /// <summary>Contact and the history each need a sum over all tiles.</summary>
    private const double SumsPerStep = 1 / 32.0 + 1 / 100.0;

    /// <summary>For the projection: cores, their efficiency, the network's delay, and its bytes a millisecond.</summary>
    private const double Cores = 8,
        Shared = 0.9,
        Latency = 0.05,
        Bandwidth = 1.25e6;

    public static async Task RunAsync()
    {
        double alone = await StepAsync(1024, 512, 2000, silos: 1) / (1024 * 512),
            few = await StepAsync(32, 32, 20_000) - HalfForces(32, 32),
            many = await StepAsync(32, 2048, 6000) - HalfForces(32, 2048),
            perByte = (many - few) / Bytes(2048 - 32);
        var model = new Projection(alone, few - perByte * Bytes(32), perByte);
        Console.WriteLine($"{1e6 * alone:F1} ns a node; a message takes {1e3 * model.PerMessage:F0} µs and {1e6 * perByte:F2} ns a byte");
        foreach (int delay in (int[])[1, 2, 6])
        {
            double real = await DelayLine.MeasureAsync(delay);
            foreach (var (width, height) in new[] { (256, 256), (1024, 512) })
            {
                var grid = Bench.Grid(width, height);
                double modelled = model.Step(new TileLayout(grid, Tiling.Even(grid, 2, 1)[0], Reach), 2, 1, real, double.PositiveInfinity);
                Console.WriteLine(
                    $"{width} × {height} nodes, {real:F1} ms of delay: a step takes {await StepAsync(width, height, 2000, 2, delay):F2} ms, and the model's {modelled:F2}"
                );
            }
        }

        foreach (int silos in (int[])[10, 100, 1000])
        {
            int side = (int)Math.Sqrt(1e9 / silos);
            var inner = new TileLayout(Bench.Grid(3 * side, 3 * side), new NodeBox(side, side, 2 * side, 2 * side), Reach);
            double ideal = alone * inner.Owned.Count / (Cores * Shared),
                step = model.Step(inner, silos, Cores * Shared, Latency, Bandwidth);
            Console.WriteLine($"{silos} silos: {ideal:F2} ms of computing, {step:F2} ms a step, {ideal / step:P0}");
        }
    }

    private static double Bytes(double border) => 2 * Reach * 2 * sizeof(double) * border;

    /// <summary>The median time of a half plate's forces, rim first, with nothing sent.</summary>
    private static double HalfForces(int width, int height)
    {
        var problem = Bench.Problem(Bench.Grid(width, height), Bench.Classical(horizon: Reach));
        var tile = new Tile(problem, Tiling.Even(problem.Grid, 2, 1)[0]);
        double Once(int _)
        {
            long start = Stopwatch.GetTimestamp();
            tile.Forces.Apply(Update.Acceleration(damage: true), tile.Current, tile.Previous, Workers.One, () => { });
            return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        }

        return Enumerable.Range(0, 2001).Select(Once).Order().ElementAt(1000);
    }

    private static async Task<double> StepAsync(int width, int height, int steps, int silos = 2, int delay = 0)
    {
        var run = await Network.RunAsync(Network.Plate(width, height, steps), silos, delay, "--tiles", $"{silos}x1");
        return 1e3 * run.Stepping / run.Steps;
    }

    /// <summary>The longer of all the work and of the way from one rim to the next, and then the sums, which nothing hides.</summary>
    private double Step(TileLayout tile, int silos, double cores, double latency, double bandwidth)
    {
        var inside = tile.Haloed.Intersect(tile.Grid.Box);
        double bytes = Bytes(inside.Count - tile.Owned.Count) / (2 * Reach),
            messages = (silos == 2 ? 1 : 8) * PerMessage + bytes * PerByte;

        // Each cut between the rim and the core repeats some pressures, which are two fifths of the work.
        double sides = silos == 2 ? 1 : 2,
            repeated = 0.4 * sides * (4 * TileLayout.Line * tile.Owned.Height + (sides - 1) * 2 * Reach * tile.Owned.Width),
            rim = PerNode * (tile.Owned.Count - tile.Core.Count + repeated / 2),
            all = PerNode * (tile.Owned.Count + repeated),
            levels = Math.Ceiling(Math.Log((Peers.Children - 1.0) * silos + 1, Peers.Children)) - 1;
        return Math.Max((all + messages) / cores, (rim + messages) / cores + bytes / bandwidth + latency)
            + SumsPerStep * 2 * levels * (latency + PerMessage * Math.Min(silos - 1, Peers.Children) / 2);
    }
}
