using Peridot.Contracts;
using Peridot.Experiments;
using Peridot.Formats;
using Peridot.Numerics.Dynamics;
using Peridot.Silo;
using Peridot.Stages.Prediction;
using Peridot.Storage;

namespace Peridot.Client.Commands;

internal sealed class RunCommand : AsyncCommand<RunCommand.Settings>
{
    private const string Id = "run",
        StoreName = ".peridot";

    public override async Task<int> ExecuteAsync(CommandContext context, Settings settings, CancellationToken cancellationToken)
    {
        var results = Options.Folder(settings.Out, "--out DIR");
        var threads = Options.Threads(settings.Threads);
        var tiles = Options.Tiles(settings.Tiles);
        var store = new Store(Path.Combine(results, StoreName), Path.GetFullPath(results));
        var (job, cases, notes) = Resumption.Load(settings.File, store, Id);
        GuardUsersFiles(results, store, job, settings.File);
        GuardMemory(cases, settings.File);
        using var alone = Lock(store, results);
        Array.ForEach(notes, Terminal.Note);

        var starting = Task.Run(() => EmbeddedSilo.StartAsync(store, threads, settings.Verbose), cancellationToken);
        if (Math.Min(threads, Environment.ProcessorCount) > 1)
            _ = Task.Run(() => Rehearsal.Run(cases[0].Experiment), cancellationToken);
        job = job.WithDigests() with { Tiles = tiles };
        foreach (var file in job.Inputs())
            store.Adopt(file);
        store.SaveJob(Id, job);
        ResultFolder.Clear(results, cases.Count);

        await using var silo = await starting;
        var experiment = silo.Grains.GetGrain<IExperimentGrain>(Id);
        await experiment.StartAsync(job.Name);
        try
        {
            var status = await new Watcher(
                () => Retry.CallAsync(experiment.NextStatusAsync, cancellationToken),
                TimeSpan.FromMilliseconds(5)
            ).FollowAsync(cancellationToken);
            if (File.Exists(Path.Combine(results, ResultFolder.Summary)))
                Terminal.Summary(results, settings.Json);
            return Watcher.Conclude(status);
        }
        catch (OperationCanceledException) when (cancellationToken.IsCancellationRequested)
        {
            await silo.DrainAsync();
            Terminal.Error("Interrupted. Run the same command again to resume.");
            return Program.Failed;
        }
    }

    /// <summary>Tiles check again once they know their material, which may take long to learn. A study's cases fail alone.</summary>
    private static void GuardMemory(IReadOnlyList<Case> cases, string experiment)
    {
        if (cases is [{ Experiment.Prediction.Grid: var grid }] && Memory.Shortfall(Footprint.Least(grid)) is { } shortfall)
            throw new InputException(
                $"{experiment}: a prediction of {grid.Box.Count} nodes does not fit into this machine's memory: {shortfall}. Use a coarser 'predict.spacing', or submit it to a cluster."
            );
    }

    /// <summary>A run replaces earlier results, so nothing else may bear their names.</summary>
    private static void GuardUsersFiles(string results, Store store, Job job, string experiment)
    {
        string[] present = [.. ResultFolder.In(results).Select(Path.GetFullPath)];
        string[] inputs = [experiment, .. job.Files.Values.SelectMany(files => files).Select(file => file.Path)];
        string[] stored = Directory.Exists(store.Root) ? [store.Root] : [];
        if (InputGuard.FirstAtRisk([.. ResultFolder.Replaced(results), .. stored], inputs) is { } input)
            throw new InputException($"{input} is an input of this experiment, and its results would replace it. Choose another --out.");
        if (present.Length > 0 && !Directory.Exists(store.Root))
            throw new InputException(
                $"{present[0]} was not written by 'peridot run', and the results would replace it. Choose another --out, or move it away."
            );
    }

    private static FileStream Lock(Store store, string results)
    {
        Directory.CreateDirectory(store.Root);
        string path = Path.Combine(store.Root, "lock");
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException) when (File.Exists(path) && store.IsWritable())
        {
            throw new InputException($"Another run is writing to {results}. Wait for it, or choose another --out.");
        }
    }

    internal sealed class Settings : CommandSettings
    {
        [CommandArgument(0, "<FILE>"), Description("The experiment, in TOML.")]
        public string File { get; init; } = "";

        [CommandOption("--out <DIR>"), Description("The folder for the results.")]
        public string? Out { get; init; }

        [CommandOption("--threads <N>"), Description(Options.ThreadsHelp)]
        public int? Threads { get; init; }

        [CommandOption("--tiles <NXxNYxNZ>"), Description(Options.TilesHelp)]
        public string? Tiles { get; init; }

        [CommandOption("--json"), Description("Print summary.json instead of tables.")]
        public bool Json { get; init; }

        [CommandOption("--verbose"), Description("Log every detail to DIR/.peridot/log.jsonl.")]
        public bool Verbose { get; init; }
    }
}
