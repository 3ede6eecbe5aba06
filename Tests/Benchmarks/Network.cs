using Peridot.Tests.Support;

namespace Peridot.Benchmarks;

/// <summary>One-core silo processes, with and without a delay between them. It needs nftables, iproute2 and user namespaces.</summary>
internal static class Network
{
    public const int Reach = 4;

    private const string Inside = "PERIDOT_OWN_NETWORK";

    /// <summary>Runs a measure again in a network of its own, or here if this is that.</summary>
    public static async Task IsolatedAsync(string name, Func<Task> measure)
    {
        if (Environment.GetEnvironmentVariable(Inside) is not null)
        {
            (await Child.RunAsync(["ip", "link", "set", "lo", "up"])).Succeeded();
            await measure();
            return;
        }

        string[] command = ["unshare", "--map-root-user", "--net", "dotnet", typeof(Network).Assembly.Location, name];
        var inner = await Child.RunAsync(command, new Dictionary<string, string> { [Inside] = "1" }, 3600);
        Console.Write(inner.Succeeded().Output.Split('\n', 2)[1]);
    }

    public static async Task SilosAsync()
    {
        Console.WriteLine($"A delay of 2 ms measures {await DelayLine.MeasureAsync(2):F2} ms");
        string half = Speed
            .Million.Replace("\"100 mm\"", "\"50 mm\"", StringComparison.Ordinal)
            .Replace("-50 mm", "-25 mm", StringComparison.Ordinal);
        var ratios = new Ratios();
        for (int round = 0; round < 3; round++)
        {
            Timed near = await RunAsync(Speed.Million, 2, 0),
                one = await RunAsync(Speed.Million, 1, 0),
                far = await RunAsync(Speed.Million, 2, 2);
            var halves = await Task.WhenAll(Timed.RunAsync(half, Timed.OneCore), Timed.RunAsync(half, ["taskset", "-c", "1"]));
            if (new[] { near, far }.Any(run => run.Summary.ToJsonString() != one.Summary.ToJsonString()))
                throw new InvalidOperationException("Two silos gave another result than one.");
            ratios.Add("one silo, seconds", one.Predicting);
            ratios.Add("two against one", one.Predicting / near.Predicting);
            ratios.Add("two half plates that exchange nothing", one.Predicting / halves.Max(run => run.Predicting));
            ratios.Add("the slower tile's wait, ms a step", 1e3 * near.Waiting / near.Steps);
            ratios.Add("with 2 ms of delay each way", one.Predicting / far.Predicting);
            ratios.Add("the wait then", 1e3 * far.Waiting / far.Steps);
        }

        ratios.Print();
    }

    /// <summary>Tiles that are cut anew against two fixed halves, of which one is mostly holes.</summary>
    public static async Task UnevenAsync()
    {
        string plate = Plate(1024, 512, 6000, "holes = [{ from = [-480, 20], to = [0, 240] }, { from = [-480, -240], to = [0, -20] }]");
        var ratios = new Ratios();
        for (int round = 0; round < 3; round++)
        {
            Timed halves = await RunAsync(plate, 2, 0, "--tiles", "2x1"),
                recut = await RunAsync(plate, 2, 0);
            if (halves.Summary.ToJsonString() != recut.Summary.ToJsonString())
                throw new InvalidOperationException("Cutting anew changed the result.");
            ratios.Add("fixed halves, seconds", halves.Predicting);
            ratios.Add("cut anew against those", halves.Predicting / recut.Predicting);
        }

        ratios.Print();
    }

    /// <summary>A plate that is pulled but does not break.</summary>
    public static string Plate(int width, int height, int steps, string more = "") =>
        Written.Text(
            $$"""
            size = [{{width}}, {{height}}]
            horizon_ratio = {{Reach}}
            time_step = 0.5
            end = {{steps / 2}}
            frames = 1
            write_fields = false
            checkpoint_steps = {{steps}}
            cracks = [{ from = [{{-width / 2}}, 0], to = [-4, 0] }]
            loads = [{ edge = "top", traction = [0, 1e-6] }, { edge = "bottom", traction = [0, -1e-6] }]
            {{more}}
            """
        );

    /// <summary>Runs an experiment on a fresh cluster, with each silo on a core of its own.</summary>
    /// <param name="delay">Milliseconds each way.</param>
    public static async Task<Timed> RunAsync(string experiment, int silos, int delay, params string[] options)
    {
        await using var cluster = await new ProcessCluster().StartAsync(0);
        List<DelayLine> lines = [];
        for (int core = 0; core < silos; core++)
        {
            int port = ProcessCluster.FreePort();
            if (delay > 0)
                lines.Add(await DelayLine.StartAsync(port, delay));
            await cluster.StartSiloAsync(port, ["taskset", "-c", $"{core}"]);
        }

        await Child.UntilAsync(async () => (await cluster.SilosAsync()).Length == silos, "all silos to know each other");
        var run = await Timed.RunAsync(experiment, cluster, options);
        lines.ForEach(line => line.Dispose());
        return run;
    }
}
