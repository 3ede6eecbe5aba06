using System.Diagnostics;
using Peridot.Contracts;
using Peridot.Tests.Support;

namespace Peridot.Benchmarks;

/// <summary>
/// Seeded random faults on a cluster that always has three experiments to do, of several kinds in turn. Every result must equal the
/// undisturbed one.
/// </summary>
internal sealed class Soak(ProcessCluster cluster, Random random)
{
    private static readonly string[] Experiments =
    [
        Workloads.Glass("0.125 mm", more: "checkpoint_steps = 50"),
        Workloads.Graphene("[2, 3, 4, 5]", "[2, 5, 10]"),
        Workloads.Block("0.7 mm", more: "checkpoint_steps = 20"),
        Workloads.Beam(20, "checkpoint_steps = 1"),
        Written.Text(
            """
            size = [360, 120]
            outline = [{ centre = [-60, 8], radius = 45 }, { centre = [60, -4], radius = 45 }]
            end = 1500
            friction = 0.4
            checkpoint_steps = 100
            initial_velocity = ["if(x < 0, 0.02, -0.02)", 0]
            """,
            Written.Elastic + ", fracture_energy = 4e-4"
        ),
    ];

    private static readonly string[] Names = ["plates", "sweeps", "solids", "static beams on tools", "pairs of colliding discs"];

    /// <summary>The beam is too small to be tiled unasked.</summary>
    private static readonly string[][] Options = [[], [], [], ["--tiles", "2x1"], []];

    private readonly Dictionary<int, string> running = [];
    private readonly (int Finished, int Interruptions)[] counts = new (int, int)[Experiments.Length];
    private int next;

    public static async Task RunAsync(int seed, int faults)
    {
        foreach (string experiment in Experiments)
            await Workloads.UndisturbedAsync(experiment);
        await using var cluster = await new ProcessCluster().StartAsync(3);
        var soak = new Soak(cluster, new Random(seed));
        var clock = Stopwatch.StartNew();
        try
        {
            for (int fault = 1; fault <= faults; fault++)
            {
                await soak.KeepBusyAsync();
                Console.WriteLine($"{clock.Elapsed.TotalSeconds,5:F0} s  fault {fault}: {await soak.StrikeAsync()}");
            }

            foreach (int kind in soak.running.Keys.ToArray())
                await soak.CompareAsync(kind);
        }
        catch
        {
            Console.Error.WriteLine(cluster.Logs());
            throw;
        }

        Console.WriteLine($"Seed {seed}: {faults} faults in {clock.Elapsed.TotalSeconds:F0} s. These all gave the undisturbed result:");
        foreach (var (name, (finished, interruptions)) in Names.Zip(soak.counts))
            Console.WriteLine($"  {finished} {name}, interrupted {interruptions} times");
    }

    private async Task KeepBusyAsync()
    {
        foreach (var (kind, id) in running.ToArray())
        {
            if ((await cluster.StatusAsync(id)).State != ExperimentState.Running)
                await CompareAsync(kind);
        }

        for (; running.Count < 3; next = (next + 1) % Experiments.Length)
        {
            if (!running.ContainsKey(next))
                running[next] = await cluster.SubmitAsync(cluster.Folder.Write("experiment.toml", Experiments[next]), Options[next]);
        }

        await Task.Delay(random.Next(500, 5000));
    }

    private async Task CompareAsync(int kind)
    {
        running.Remove(kind, out string? id);
        if (await cluster.FinishAsync(id!) != await Workloads.UndisturbedAsync(Experiments[kind]))
            throw new InvalidOperationException($"Experiment {id}, one of the {Names[kind]}, differs from the undisturbed run.");
        counts[kind] = (counts[kind].Finished + 1, counts[kind].Interruptions + (await cluster.StatusAsync(id!)).Attempt - 1);
        (await cluster.PeridotAsync("remove", id!)).Succeeded();
        Directory.Delete(cluster.Folder[id!], recursive: true);
    }

    /// <summary>Causes one fault, and then starts again whatever has died of it.</summary>
    private async Task<string> StrikeAsync()
    {
        var victim = cluster.Silos.Values.ElementAt(random.Next(cluster.Silos.Count));
        var pause = random.Next(500, 12_000);
        var kind = random.Next(8);
        string done = kind switch
        {
            0 or 1 => "a silo was killed",
            2 => "a silo was stopped in good order",
            3 or 4 => $"a silo was frozen for {pause} ms",
            5 => $"Redis was away for {pause / 3} ms",
            6 => "all silos were killed",
            _ => $"{DamageCheckpoints()} checkpoints were damaged and a silo was killed",
        };
        if (kind == 2)
        {
            await victim.SignalAsync("TERM");
            await victim.WaitAsync();
        }
        else if (kind is 3 or 4)
        {
            await victim.SignalAsync("STOP");
            await Task.Delay(pause);
            await victim.SignalAsync("CONT");
            await Task.Delay(1000);
        }
        else if (kind == 5)
        {
            cluster.KillRedis();
            await Task.Delay(pause / 3);
            await cluster.StartRedisAsync();
        }
        else
        {
            foreach (var silo in kind == 6 ? [.. cluster.Silos.Values] : new[] { victim })
                silo.Kill();
        }

        await Task.WhenAll(
            cluster.Silos.Where(silo => silo.Value.HasExited).ToArray().Select(silo => cluster.StartSiloAsync(silo.Key)).ToArray()
        );
        return done;
    }

    private int DamageCheckpoints()
    {
        try
        {
            string[] parts =
            [
                .. from part in Directory.GetFiles(cluster.Store, "patch-0-0", SearchOption.AllDirectories)
                group part by Path.GetDirectoryName(Path.GetDirectoryName(part)) into prediction
                select prediction.Max(StringComparer.Ordinal),
            ];
            Array.ForEach(parts, part => File.WriteAllBytes(part, [0]));
            return parts.Length;
        }
        catch (DirectoryNotFoundException)
        {
            return 0;
        }
    }
}
