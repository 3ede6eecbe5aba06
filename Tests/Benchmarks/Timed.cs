using System.Diagnostics;
using System.Text.Json.Nodes;
using Peridot.Contracts;
using Peridot.Storage;
using Peridot.Tests.Support;

namespace Peridot.Benchmarks;

/// <summary>One <c>peridot run</c> in a fresh folder, measured from outside.</summary>
/// <param name="Seconds">Of the whole process.</param>
/// <param name="PeakBytes">Its greatest resident memory.</param>
internal sealed record Timed(double Seconds, double PeakBytes, JsonNode Summary, JsonNode Timing, long ReportBytes)
{
    public static readonly string[] OneCore = ["taskset", "-c", "0"],
        TwoCores = ["taskset", "-c", "0,1"];

    public double BondSteps => (double)Timing["tiles"]!["bond_steps"]!;

    /// <summary>From making the tiles to the digest of the final field, with all frames and checkpoints.</summary>
    public double Predicting => Stage("prediction");

    /// <summary>The steps and the history, without the output.</summary>
    public double Stepping => (double)Timing["tiles"]!["compute_seconds"]! + (double)Timing["tiles"]!["wait_seconds"]!;

    /// <summary>Frames and checkpoints.</summary>
    public double Writing => (double)Timing["tiles"]!["output_seconds"]!;

    /// <summary>For ghosts and sums, with the copying of those.</summary>
    public double Waiting => (double)Timing["tiles"]!["wait_seconds"]!;

    public double Steps => (double)Summary["prediction"]!["steps"]!;

    public double Nodes => (double)Summary["prediction"]!["nodes"]!;

    public double NodeSteps => Nodes * Steps;

    public double Stage(string name) => (double)Timing["stage_seconds"]![name]!;

    public static async Task<Timed> RunAsync(string experiment, string[]? prefix = null, Dictionary<string, string>? environment = null)
    {
        using var folder = new Scratch();
        var clock = Stopwatch.StartNew();
        using var run = new Child(
            [.. prefix ?? [], .. Child.Peridot("run", folder.Write("experiment.toml", experiment), "--out", folder["out"])],
            environment
        );
        var ending = run.WaitAsync(3600);
        double peak = 0;
        while (await Task.WhenAny(ending, Task.Delay(100)) != ending)
            peak = Math.Max(peak, Peak(run.Id));
        (await ending).Succeeded();
        return new Timed(
            clock.Elapsed.TotalSeconds,
            peak,
            folder.Json("out/summary.json"),
            folder.Json("out/timing.json"),
            new FileInfo(folder["out/report.html"]).Length
        );
    }

    /// <summary>The same on a cluster, of whose memory nothing is known.</summary>
    public static async Task<Timed> RunAsync(string experiment, ProcessCluster cluster, params string[] options)
    {
        var clock = Stopwatch.StartNew();
        string id = await cluster.SubmitAsync(cluster.Folder.Write("experiment.toml", experiment), options),
            results = new Store(cluster.Store).Results(id);

        // A console that watched would take its time from the silos.
        while (!File.Exists(Path.Combine(results, "timing.json")))
        {
            await Task.Delay(2000);
            if (await cluster.StatusAsync(id) is { Error: { } error })
                throw new InvalidOperationException(error);
        }

        await Child.UntilAsync(async () => (await cluster.StatusAsync(id)).State == ExperimentState.Done, "the experiment to end");
        JsonNode Read(string name) => JsonNode.Parse(File.ReadAllText(Path.Combine(results, name)))!;
        var run = new Timed(clock.Elapsed.TotalSeconds, 0, Read("summary.json"), Read("timing.json"), 0);
        if ((await cluster.StatusAsync(id)).Attempt > 1)
            throw new InvalidOperationException($"The run was interrupted.\n{cluster.Logs()}");
        (await cluster.PeridotAsync("remove", id)).Succeeded();
        return run;
    }

    /// <summary>The run with the median time, of three.</summary>
    public static async Task<Timed> MedianAsync(
        string experiment,
        string[]? prefix = null,
        Dictionary<string, string>? environment = null
    ) =>
        new[]
        {
            await RunAsync(experiment, prefix, environment),
            await RunAsync(experiment, prefix, environment),
            await RunAsync(experiment, prefix, environment),
        }
            .OrderBy(run => run.Seconds)
            .ElementAt(1);

    public static double Peak(int process)
    {
        try
        {
            return File.ReadLines($"/proc/{process}/status")
                .Where(line => line.StartsWith("VmHWM:", StringComparison.Ordinal))
                .Sum(line => 1024 * double.Parse(line[6..^2], null));
        }
        catch (IOException)
        {
            return 0;
        }
    }
}
