using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Peridot.Contracts;
using Peridot.Experiments;
using Peridot.Formats;
using Peridot.Stages;
using Peridot.Storage;

namespace Peridot.Client.Commands;

internal sealed class SubmitCommand : AsyncCommand<SubmitCommand.Settings>
{
    public override async Task<int> ExecuteAsync(CommandContext context, Settings settings, CancellationToken cancellationToken)
    {
        // A wrong option is reported before any file is read.
        _ = settings.Access();
        int[]? tiles = Options.Tiles(settings.Tiles);
        var (job, cases) = Job.Load(settings.File);
        SampleChecks.Every(cases, SampleChecks.ReadFirstFrame);
        job = job.WithDigests() with { Tiles = tiles };
        string id = RandomNumberGenerator.GetHexString(12, lowercase: true);
        if (settings.IdFile is not null)
            id = IdFile.Keep(Options.Required(settings.IdFile, "--id-file FILE"), job, id);

        await using var cluster = await settings.ConnectAsync(cancellationToken);
        InputFile[] sent = await new Transfer(cluster.Grains, cancellationToken).UploadAsync(job);
        if (job.Files.Count > 0)
            Terminal.Note($"Uploaded {sent.Length} of {job.Inputs().Count()} files; the cluster had the others.");
        await Retry.CallAsync(
            () => cluster.Grains.GetGrain<ICatalogGrain>(0).SubmitAsync(id, JobForm.Job.ToText(job)),
            cancellationToken
        );
        if (settings.Json)
            Terminal.Json(new JsonObject { ["id"] = id, ["uploaded_files"] = sent.Length });
        else
            Terminal.Line(id);
        return Program.Done;
    }

    internal sealed class Settings : ClusterSettings
    {
        [CommandArgument(0, "<FILE>"), Description("The experiment, in TOML.")]
        public string File { get; init; } = "";

        [CommandOption("--tiles <NXxNYxNZ>"), Description(Options.TilesHelp)]
        public string? Tiles { get; init; }

        [
            CommandOption("--id-file <FILE>"),
            Description("Keep the id here. Submitted again, the same experiment gets the same id, and another is refused.")
        ]
        public string? IdFile { get; init; }

        [CommandOption("--json"), Description(Options.JsonHelp)]
        public bool Json { get; init; }
    }
}
