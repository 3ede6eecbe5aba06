using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Runtime.GrainDirectory;
using Orleans.Serialization;
using Orleans.Storage;
using Peridot.Grains.Coordination;
using Peridot.Grains.Runtime;
using Peridot.Numerics;
using Peridot.Storage;
using Serilog;
using Serilog.Events;

namespace Peridot.Silo;

/// <summary>What every silo has, whether embedded, clustered or under test, and what clients must agree with.</summary>
internal static class HostSetup
{
    public static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(15);

    public static ISiloBuilder AddPeridot(this ISiloBuilder silo, Store store, int threads)
    {
        ThreadPool.GetMinThreads(out int least, out int completion);
        ThreadPool.SetMinThreads(Math.Max(least, 4), completion);
        silo.Services.AddSingleton(store)
            .AddSingleton(_ => new ComputePool(threads))
            .AddSingleton<Attempts>()
            .AddSingleton<LocalSilo>()
            .AddSingleton<IGrainStorageSerializer, ClusterState>()
            .AddSingleton<IGrainDirectoryResolver, PinnedDirectory>()
            .AddMessages()
            .AddPlacementDirector<PinnedPlacement, PinnedDirector>();
        return silo.Configure<SiloMessagingOptions>(options =>
                options.ResponseTimeout = options.SystemResponseTimeout = ResponseTimeout
            )
            .Configure<ReminderOptions>(options =>
            {
                options.MinimumReminderPeriod = ExperimentGrain.Heartbeat;
                options.RefreshReminderListPeriod = TimeSpan.FromSeconds(10);
            });
    }

    /// <summary>The plain records of Numerics travel as JSON, and Peridot's exceptions as themselves.</summary>
    public static IServiceCollection AddMessages(this IServiceCollection services) =>
        services
            .AddSerializer(serializer =>
                serializer.AddJsonSerializer(
                    type => type.Assembly == typeof(Model).Assembly && !type.IsArray && !type.IsAssignableTo(typeof(Exception)),
                    MessageJson.Options
                )
            )
            .Configure<ExceptionSerializationOptions>(options => options.SupportedNamespacePrefixes.Add("Peridot"));

    /// <summary>A host that reads no configuration, handles no signals, and logs to Serilog alone.</summary>
    public static HostApplicationBuilder NewHost(Serilog.ILogger log)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Logging.AddSerilog(log, dispose: true);
        builder.Services.AddSingleton<IHostLifetime, OwnersLifetime>();
        return builder;
    }

    /// <summary>
    /// Peridot's own events, and of everything else only errors: Orleans warns at length about every fault that it then handles.
    /// </summary>
    public static LoggerConfiguration Logging(bool verbose) =>
        new LoggerConfiguration()
            .Filter.With(verbose ? [] : [new Repeats()])
            .MinimumLevel.Is(verbose ? LogEventLevel.Information : LogEventLevel.Error)
            .MinimumLevel.Override("Peridot", verbose ? LogEventLevel.Debug : LogEventLevel.Information);

    private sealed class OwnersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
