using System.Text.Json.Nodes;
using Peridot.Contracts;
using Peridot.Formats;
using Peridot.Formats.Results;
using Peridot.Formats.Text;
using Peridot.Formats.Toml;
using Peridot.Storage;

namespace Peridot.Client.Commands;

internal sealed class StatusCommand : AsyncCommand<StatusCommand.Settings>
{
    public override async Task<int> ExecuteAsync(CommandContext context, Settings settings, CancellationToken cancellationToken)
    {
        await using var cluster = settings.Id is null
            ? await ClusterClient.ConnectAsync(settings.Access(), cancellationToken)
            : await settings.ConnectAsync(cancellationToken);
        if (settings.Id is not null)
        {
            Show(await FindAsync(cluster!, settings.Id, cancellationToken), settings.Json);
            return Program.Done;
        }

        var catalog = cluster?.Grains.GetGrain<ICatalogGrain>(0);
        SiloReport[] silos = catalog is null ? [] : await Retry.CallAsync(catalog.SilosAsync, cancellationToken);
        string[] ids = catalog is null ? [] : await Retry.CallAsync(catalog.ListAsync, cancellationToken);
        ExperimentStatus[] experiments =
        [
            .. (
                await Task.WhenAll(
                    ids.Select(id => Retry.CallAsync(cluster!.Grains.GetGrain<IExperimentGrain>(id).StatusAsync, cancellationToken))
                )
            ).OfType<ExperimentStatus>(),
        ];
        if (settings.Json)
        {
            Terminal.Json(
                new JsonObject
                {
                    ["silos"] = silos.Length,
                    ["members"] = JsonFile.List(silos, AsJson),
                    ["experiments"] = JsonFile.List(experiments, AsJson),
                }
            );
            return Program.Done;
        }

        Terminal.Show(
            new Table(
                $"{silos.Length} active silos",
                ["address", "threads", "busy", "state", "runs"],
                [
                    .. from silo in silos
                    let state = silo.Draining ? "stopping" : "active"
                    select (object?[])[Endpoint(silo), silo.Threads, silo.Busy, state, SiloKind.Describe(silo.Kind)],
                ]
            )
        );
        if (silos.DistinctBy(silo => silo.Kind).Count() > 1)
            Terminal.Note("The silos differ in their release or processor. An experiment uses only those that are like its coordinator.");
        Terminal.Show(AsTable(experiments));
        return Program.Done;
    }

    public static async Task<ExperimentStatus> FindAsync(ClusterClient cluster, string id, CancellationToken cancellation) =>
        (Store.IsId(id) ? await Retry.CallAsync(cluster.Grains.GetGrain<IExperimentGrain>(id).StatusAsync, cancellation) : null)
        ?? throw new InputException($"There is no experiment {Fields.Quote(id)}. 'peridot status' lists them.");

    public static void Show(ExperimentStatus status, bool json)
    {
        if (json)
        {
            Terminal.Json(AsJson(status));
            return;
        }

        Terminal.Show(AsTable([status]));
        if (status.BestFits.Length > 0)
        {
            Terminal.Show(
                new Table(
                    "Best fits",
                    ["δ/h", "P", "residual error", "displacement error"],
                    [.. status.BestFits.Select(fit => (object?[])[fit.HorizonRatio, fit.Order, fit.ResidualError, fit.DisplacementError])]
                )
            );
        }
    }

    private static string Endpoint(SiloReport silo) => silo.Address.Split('@')[0];

    private static Table AsTable(ExperimentStatus[] experiments) =>
        new(
            "Experiments",
            ["id", "file", "submitted (UTC)", "state", "progress", "error"],
            [
                .. experiments.Select(one =>
                    (object?[])
                        [
                            one.Id,
                            one.Name,
                            $"{one.Submitted:yyyy-MM-dd HH:mm}",
                            Setting.Word(one.State),
                            $"{Math.Floor(100 * one.Progress)} %",
                            one.Error,
                        ]
                ),
            ]
        );

    private static JsonObject AsJson(SiloReport silo) =>
        new()
        {
            ["address"] = Endpoint(silo),
            ["threads"] = silo.Threads,
            ["busy"] = silo.Busy,
            ["runs"] = SiloKind.Describe(silo.Kind),
            ["grains"] = new JsonObject(silo.Work.Select(kind => KeyValuePair.Create(kind.Key, (JsonNode?)kind.Value))),
        };

    private static JsonObject AsJson(ExperimentStatus status) =>
        new()
        {
            ["id"] = status.Id,
            ["name"] = status.Name,
            ["state"] = Setting.Word(status.State),
            ["progress"] = status.Progress,
            ["error"] = status.Error,
            ["attempt"] = status.Attempt,
            ["coordinator"] = status.Coordinator.Split('@')[0],
            ["stages"] = JsonFile.List(status.Stages, stage => new JsonObject { ["name"] = stage.Name, ["progress"] = stage.Progress }),
        };

    internal sealed class Settings : ClusterSettings
    {
        [CommandArgument(0, "[ID]"), Description("An experiment's id. Without one, the whole cluster is listed.")]
        public string? Id { get; init; }

        [CommandOption("--json"), Description(Options.JsonHelp)]
        public bool Json { get; init; }
    }
}
