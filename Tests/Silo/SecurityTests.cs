using System.Collections.Concurrent;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Peridot.Contracts;
using Peridot.Formats;
using Peridot.Silo;
using Peridot.Tests.Support;

namespace Peridot.Tests.Silo;

[Collection(nameof(FaultTests))]
public class SecurityTests
{
    [SkippableFact]
    public async Task Only_clients_of_the_clusters_authority_are_served_and_logs_and_metrics_hold_no_secret()
    {
        Skip.IfNot(Child.IsInstalled("redis-server"), "Redis is not installed.");
        using var folder = new Scratch();
        foreach (string name in (string[])["own", "other"])
            (await Child.PeridotAsync("certificates", folder[name])).Succeeded();

        // This client trusts the cluster, so that it is the cluster that has to refuse it.
        File.Copy(folder["own/ca.crt"], folder["other/ca.crt"], overwrite: true);
        string collectorUrl = $"http://127.0.0.1:{ProcessCluster.FreePort()}/";
        using var collector = new HttpListener { Prefixes = { collectorUrl } };
        collector.Start();
        ConcurrentQueue<string> exports = [];
        _ = CollectAsync(collector, exports);
        int plainPort = ProcessCluster.FreePort();
        await using var cluster = await new ProcessCluster
        {
            User = "silo",
            Password = "open-sesame",
            Tls = folder["own"],
            RedisTls = true,

            // Strangers get past Redis here, so that it is the silos that have to refuse them.
            RedisOptions = ["--port", $"{plainPort}"],
        }.StartAsync(1);
        int healthPort = ProcessCluster.FreePort(),
            port = await cluster.StartSiloAsync(
                options: ["--log-json", "--verbose", "--otlp", collectorUrl, "--address", "auto", "--health-port", $"{healthPort}"]
            );

        string glass = Workloads.Glass("0.33 mm", "20 us"),
            id = await cluster.SubmitAsync(folder.Write("experiment.toml", glass));
        Assert.Equal([200, 200, 404], await ProbeAsync(healthPort, 10, "live", "ready", "other"));
        Assert.Equal(await Workloads.UndisturbedAsync(glass), await cluster.FinishAsync(id));
        foreach (
            var (variable, value) in new[] { ("PERIDOT_TLS", ""), ("PERIDOT_TLS", folder["other"]), ("PERIDOT_REDIS_PASSWORD", "guess") }
        )
        {
            var refused = await Child.RunAsync(
                Child.Peridot("status", id),
                new Dictionary<string, string>(cluster.Variables) { ["PERIDOT_REDIS"] = $"127.0.0.1:{plainPort}", [variable] = value }
            );
            Assert.Equal((1, ""), (refused.Code, refused.Output));
            Assert.Contains(variable == "PERIDOT_TLS" ? "--tls" : "password", refused.Errors, StringComparison.Ordinal);
        }

        await Assert.ThrowsAsync<InputException>(() =>
            cluster.AskAsync(grains => grains.GetGrain<IStoreGrain>(0).ReadAsync(id, "../job", 0))
        );
        Assert.DoesNotContain("open-sesame", cluster.Logs(), StringComparison.Ordinal);
        Assert.Contains(
            cluster.Silos[port].Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!),
            entry => $"{entry["Experiment"]}" == id && entry["Grain"] is not null && entry["Step"] is not null
        );

        // An export that fell due before the tiles had worked holds none of these.
        string[] names = ["peridot.tile.steps", "peridot.ghost.bytes", "peridot.ghost.wait", id];
        await Child.UntilAsync(() => exports.Any(metrics => names.All(metrics.Contains)), "an export with every metric");
        Assert.DoesNotContain(exports, metrics => metrics.Contains("open-sesame", StringComparison.Ordinal));

        await cluster.Silos[port].SignalAsync("STOP");
        await Assert.ThrowsAsync<TaskCanceledException>(() => ProbeAsync(healthPort, 0.5, "live"));
    }

    [Theory]
    [InlineData(SiloStatus.Joining, false, 200, 503), InlineData(SiloStatus.Active, true, 200, 503)]
    [InlineData(SiloStatus.ShuttingDown, true, 200, 503), InlineData(SiloStatus.Dead, false, 503, 503)]
    public async Task A_silo_that_joins_or_leaves_is_not_ready_and_one_given_up_is_not_live(
        SiloStatus status,
        bool draining,
        int live,
        int ready
    )
    {
        int port = ProcessCluster.FreePort();
        using var probes = HealthProbes.Listen(new IPEndPoint(IPAddress.Loopback, port), () => (status, draining));
        Assert.Equal([live, ready], await ProbeAsync(port, 10, "live", "ready"));
    }

    /// <summary>The address is one kept for documentation, and the silo refuses before it opens any socket.</summary>
    [Theory]
    [InlineData("", ""), InlineData("tls", ""), InlineData("", "password")]
    public async Task A_silo_beyond_loopback_refuses_to_start_without_TLS_and_a_password(string tls, string password)
    {
        using var folder = new Scratch();
        var silo = await Child.RunAsync(
            Child.Peridot(
                "silo",
                "--redis",
                $"127.0.0.1:{ProcessCluster.FreePort()}",
                "--store",
                folder["store"],
                "--port",
                "11111",
                "--address",
                "203.0.113.1"
            ),
            new Dictionary<string, string> { ["PERIDOT_TLS"] = tls, ["PERIDOT_REDIS_PASSWORD"] = password }
        );
        Assert.Equal(2, silo.Code);
        Assert.Contains("needs mutual TLS and a Redis password", silo.Errors, StringComparison.Ordinal);
    }

    private static async Task<List<int>> ProbeAsync(int port, double seconds, params string[] paths)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromSeconds(seconds) };
        List<int> codes = [];
        foreach (string path in paths)
        {
            using var answer = await http.GetAsync(new Uri($"http://127.0.0.1:{port}/{path}"));
            codes.Add((int)answer.StatusCode);
        }

        return codes;
    }

    /// <summary>Ends with an exception when the collector is closed.</summary>
    private static async Task CollectAsync(HttpListener collector, ConcurrentQueue<string> exports)
    {
        while (true)
        {
            var call = await collector.GetContextAsync();
            using var body = new StreamReader(call.Request.InputStream, Encoding.Latin1);
            exports.Enqueue(await body.ReadToEndAsync());
            call.Response.Close();
        }
    }
}
