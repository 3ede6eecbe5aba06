using System.Net;
using Peridot.Formats;
using Peridot.Silo;
using Peridot.Storage;

namespace Peridot.Client.Commands;

internal sealed class SiloCommand : AsyncCommand<SiloCommand.Settings>
{
    public override async Task<int> ExecuteAsync(CommandContext context, Settings settings, CancellationToken cancellationToken)
    {
        int port = settings.Port ?? 0;
        if (port is < 1 or > 65534)
            throw new InputException("--port N is missing, or not between 1 and 65534. The silo uses N and N + 1.");
        if (settings.HealthPort is < 1 or > 65535 || settings.HealthPort - port is 0 or 1)
            throw new InputException("--health-port must lie between 1 and 65535, and differ from the two ports of --port.");
        var address = settings.Address == "auto" ? null : ParseAddress(settings.Address);
        Uri? collector = null;
        if (
            settings.Otlp is not null
            && !(Uri.TryCreate(settings.Otlp, UriKind.Absolute, out collector) && collector.Scheme is "http" or "https")
        )
            throw new InputException("--otlp must be a URL, such as http://127.0.0.1:4318.");
        var store = new Store(Options.Folder(settings.Store, "--store DIR"));
        var access = settings.Access(Certificates.SiloFile);
        await ClusteredSilo.RunAsync(
            new SiloSettings(
                access,
                store,
                address ?? await access.Redis.ReachedFromAsync(),
                port,
                settings.HealthPort,
                Options.Threads(settings.Threads),
                collector,
                settings.Json,
                settings.Verbose
            ),
            cancellationToken
        );
        return Program.Done;
    }

    private static IPAddress ParseAddress(string given) =>
        IPAddress.TryParse(given, out var address) && !address.Equals(IPAddress.Any) && !address.Equals(IPAddress.IPv6Any)
            ? address
            : throw new InputException("--address must be the IP address at which other silos and clients reach this machine, or 'auto'.");

    internal sealed class Settings : ClusterSettings
    {
        [CommandOption("--store <DIR>"), Description("The folder that all silos share.")]
        public string? Store { get; init; }

        [CommandOption("--port <N>"), Description("The port for other silos. Clients use N + 1.")]
        public int? Port { get; init; }

        [
            CommandOption("--address <IP>"),
            Description("Where to listen, or 'auto' for the route to Redis. Beyond loopback it needs --tls and a Redis password."),
            DefaultValue("127.0.0.1")
        ]
        public string Address { get; init; } = "";

        [CommandOption("--health-port <N>"), Description("Answer HTTP probes for /live and /ready on this port.")]
        public int? HealthPort { get; init; }

        [CommandOption("--threads <N>"), Description(Options.ThreadsHelp)]
        public int? Threads { get; init; }

        [CommandOption("--otlp <URL>"), Description("Export metrics to this OTLP/HTTP collector.")]
        public string? Otlp { get; init; }

        [CommandOption("--log-json"), Description("Log one JSON object per line.")]
        public bool Json { get; init; }

        [CommandOption("--verbose"), Description("Log every detail, and Orleans' own events.")]
        public bool Verbose { get; init; }
    }
}
