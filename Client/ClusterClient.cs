using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Messaging;
using Peridot.Silo;

namespace Peridot.Client;

/// <summary>A console's connection to a cluster, through Microsoft.Orleans.Client.</summary>
internal sealed class ClusterClient(IHost host) : IAsyncDisposable
{
    public IGrainFactory Grains => host.Services.GetRequiredService<IGrainFactory>();

    /// <summary>Null if Redis knows of no active silo.</summary>
    public static async Task<ClusterClient?> ConnectAsync(ClusterAccess access, CancellationToken cancellation)
    {
        var certificates = access.Certificates;
        if (await access.ExposureAsync() is { } exposure)
            Terminal.Warn([exposure]);
        await RedisCheck.AdmitsAsync(access, RedisRights.Console);
        var builder = HostSetup.NewHost(Serilog.Core.Logger.None);
        builder.UseOrleansClient(client =>
        {
            int tries = 0;
            client.Services.AddMessages();
            client
                .Configure<ClusterOptions>(ClusterAccess.Name)
                .Configure<GatewayOptions>(options => options.GatewayListRefreshPeriod = TimeSpan.FromSeconds(1))
                .Configure<ConnectionOptions>(options => options.OpenConnectionTimeout = TimeSpan.FromSeconds(3))
                .Configure<ClientMessagingOptions>(options => options.ResponseTimeout = HostSetup.ResponseTimeout)
                .UseRedisClustering(options => options.ConfigurationOptions = access.Options())
                .UseConnectionRetryFilter((_, _) => Task.FromResult(++tries < 3));
            if (certificates is not null)
                client.UseTls(certificates.Secure);
        });
        var host = builder.Build();
        try
        {
            var gateways = host.Services.GetRequiredService<IGatewayListProvider>();
            await gateways.InitializeGatewayListProvider();
            if ((await gateways.GetGateways()).Count > 0)
            {
                await host.StartAsync(cancellation);
                return new ClusterClient(host);
            }
        }
        catch (Exception error)
            when (!cancellation.IsCancellationRequested && error is OrleansException or TimeoutException or OperationCanceledException)
        {
            host.Dispose();
            throw new ClusterException(
                $"No silo of the cluster at {access.Redis} accepts the connection. Check that one is running, and that --tls names this cluster's certificates if it has any."
            );
        }

        host.Dispose();
        return null;
    }

    public async ValueTask DisposeAsync()
    {
        using var timeout = new CancellationTokenSource(TimeSpan.FromSeconds(1));
        await host.StopAsync(timeout.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        host.Dispose();
    }
}
