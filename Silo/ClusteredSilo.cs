using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using Orleans.Configuration;
using Peridot.Formats;
using Peridot.Grains.Runtime;
using Peridot.Storage;
using Serilog;
using Serilog.Events;
using Serilog.Formatting.Compact;

namespace Peridot.Silo;

/// <param name="Port">For other silos; the gateway for clients is on the next.</param>
/// <param name="HealthPort">Where <see cref="HealthProbes"/> answers; null for nowhere.</param>
/// <param name="Otlp">The OTLP/HTTP collector to which metrics go; null for none.</param>
internal sealed record SiloSettings(
    ClusterAccess Access,
    Store Store,
    IPAddress Address,
    int Port,
    int? HealthPort,
    int Threads,
    Uri? Otlp,
    bool JsonLog,
    bool Verbose
);

/// <summary>A silo that joins others through Redis.</summary>
internal static class ClusteredSilo
{
    private static readonly TimeSpan Probe = TimeSpan.FromSeconds(2),
        Drain = TimeSpan.FromSeconds(20);

    /// <summary>Runs until told to stop, and then hands its work back.</summary>
    public static async Task RunAsync(SiloSettings settings, CancellationToken stop)
    {
        var logging = HostSetup.Logging(settings.Verbose).Enrich.WithProperty("Silo", $"{settings.Address}:{settings.Port}");
        var log = (
            settings.JsonLog
                ? logging.WriteTo.Console(new CompactJsonFormatter(), standardErrorFromLevel: LogEventLevel.Verbose)
                : logging.WriteTo.Console(
                    outputTemplate: "{Timestamp:HH:mm:ss.f} {Level:u3} {Message:lj}{NewLine}",
                    standardErrorFromLevel: LogEventLevel.Verbose,
                    formatProvider: System.Globalization.CultureInfo.InvariantCulture
                )
        ).CreateLogger();
        var own = log.ForContext(Serilog.Core.Constants.SourceContextPropertyName, "Peridot.Silo");
        await CheckAsync(settings, own);
        var builder = HostSetup.NewHost(log);
        builder.UseOrleans(silo => Configure(silo, settings));
        builder.Services.AddSingleton<IFatalErrorHandler>(new Evicted(log));
        using var metrics = Export(settings.Otlp);
        using var host = builder.Build();
        var local = host.Services.GetRequiredService<LocalSilo>();
        var membership = host.Services.GetRequiredService<ISiloStatusOracle>();
        using var probes = settings.HealthPort is { } healthPort
            ? HealthProbes.Listen(new IPEndPoint(settings.Address, healthPort), () => (membership.CurrentStatus, local.Draining))
            : null;
        await using var redis = await RedisWatch.ConnectAsync(settings.Access, $"{settings.Address}:{settings.Port}");
        var loss = redis.LossAsync(stop);
        if (!await redis.PersistsAsync())
            own.Warning(
                "Redis at {Redis} does not persist every write, so a restart of it loses experiments. Start it with '--appendonly yes --appendfsync always'",
                settings.Access.Redis
            );
        try
        {
            await host.StartAsync(stop);
        }
        catch (Exception error) when (!stop.IsCancellationRequested)
        {
            throw new ClusterException(
                $"The silo could not join the cluster: {error.Message.Split('\n')[0].TrimEnd('.')}. Check that its ports are free, and that all silos use the same certificates."
            );
        }

        await RefuseFirstReleaseAsync(host, local);
        own.Information("The silo has joined the cluster, with {Threads} threads", settings.Threads);
        await loss.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (loss.IsCompletedSuccessfully)
        {
            // There is no cluster left to hand work back to, and an orderly stop would wait for one.
            own.Fatal(
                "Redis at {Redis} has lost its data, and with it the cluster's members and experiments, so the silo stops. The store is untouched. "
                    + "Start Redis with '--appendonly yes --appendfsync always', start the silos again, and submit what 'peridot status' no longer lists",
                settings.Access.Redis
            );
            Environment.Exit(1);
        }

        own.Information("The silo hands its work back");
        await local.DrainAsync(Drain);
        using var timeout = new CancellationTokenSource(TimeSpan.FromSeconds(8));
        await host.StopAsync(timeout.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>Its silos keep another directory, so that an experiment would have two coordinators.</summary>
    private static async Task RefuseFirstReleaseAsync(IHost host, LocalSilo local)
    {
        if (
            (await SiloGrain.StatusesAsync(host.Services.GetRequiredService<IGrainFactory>(), local, Probe / 2)).All(silo =>
                silo.Kind is not null
            )
        )
            return;
        using var timeout = new CancellationTokenSource(Probe);
        await host.StopAsync(timeout.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        throw new ClusterException(
            "The cluster has silos of release 0.1.0, which cannot share its work with this release. Stop them all first; their experiments then go on here."
        );
    }

    private static async Task CheckAsync(SiloSettings settings, Serilog.ILogger log)
    {
        var access = settings.Access;
        bool exposed = !IPAddress.IsLoopback(settings.Address);
        if (exposed && (!access.HasCertificates || !access.HasPassword))
            throw new InputException(
                "A silo that listens beyond loopback needs mutual TLS and a Redis password. Run 'peridot certificates DIR', give --tls DIR, and set PERIDOT_REDIS_PASSWORD."
            );
        if (!settings.Store.IsWritable())
            throw new InputException(
                $"The store {settings.Store.Root} cannot be written. Check its path, its permissions and its free space."
            );
        if (await access.ExposureAsync() is { } exposure)
            log.Warning("{Exposure}", exposure);
        await RedisCheck.AdmitsAsync(access, RedisRights.Silo);
        if (exposed && await RedisCheck.IsOpenToAllAsync(access))
            throw new InputException(
                $"Redis at {access.Redis} asks for no password, so anyone could change the cluster. Start it with 'requirepass', or turn its default user off."
            );
    }

    private static void Configure(ISiloBuilder silo, SiloSettings settings)
    {
        var access = settings.Access;
        silo.AddPeridot(settings.Store, settings.Threads)
            .Configure<ClusterOptions>(ClusterAccess.Name)
            .ConfigureEndpoints(settings.Address, settings.Port, settings.Port + 1)
            .UseRedisClustering(options => options.ConfigurationOptions = access.Options())
            .AddRedisGrainStorageAsDefault(options =>
            {
                options.ConfigurationOptions = access.Options();
                options.DeleteStateOnClear = true;
            })
            // Orleans' own directory is spread over the silos, and ends a grain whenever the silo that holds its entry leaves.
            .UseRedisGrainDirectoryAsDefault(options => options.ConfigurationOptions = access.Options())
            .UseRedisReminderService(options => options.ConfigurationOptions = access.Options())
            .Configure<ClusterMembershipOptions>(options =>
            {
                // Three missed probes evict a silo. One that has not written for three periods no longer blocks others from joining.
                options.ProbeTimeout = options.MaxProbeTimeout = options.IAmAliveTablePublishTimeout = Probe;
                options.TableRefreshTimeout = 2 * Probe;
            });
        if (access.Certificates is { } certificates)
            silo.UseTls(certificates.Secure);
    }

    private static MeterProvider? Export(Uri? collector) =>
        collector is null
            ? null
            : Sdk.CreateMeterProviderBuilder()
                .AddMeter(Meters.Name)
                .AddOtlpExporter(
                    (exporter, reader) =>
                    {
                        exporter.Protocol = OtlpExportProtocol.HttpProtobuf;
                        exporter.Endpoint = collector.AbsolutePath == "/" ? new Uri(collector, "v1/metrics") : collector;
                        reader.PeriodicExportingMetricReaderOptions.ExportIntervalMilliseconds = 5000;
                    }
                )
                .Build();

    /// <summary>
    /// A silo that the others have given up for dead, say after a freeze, must go at once. Orleans' own handler would dump core.
    /// </summary>
    private sealed class Evicted(Serilog.ILogger log) : IFatalErrorHandler
    {
        public bool IsUnexpected(Exception exception) => true;

        public void OnFatalException(object? sender, string? context, Exception? exception)
        {
            log.Fatal(
                "The silo is no longer part of the cluster, and stops: the others gave it up, or Redis has lost its data. Start it again to rejoin. {Reason}",
                context ?? exception?.Message
            );
            Environment.Exit(1);
        }
    }
}
