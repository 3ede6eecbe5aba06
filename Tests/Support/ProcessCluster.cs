using System.Net;
using System.Net.Sockets;
using Peridot.Client;
using Peridot.Contracts;
using Peridot.Silo;

namespace Peridot.Tests.Support;

/// <summary>A real Redis and real silo processes on loopback.</summary>
internal sealed class ProcessCluster : IAsyncDisposable
{
    // Below the range from which the system hands out ports, and apart from other test processes.
    private static int lastPort = 12_000 + Environment.ProcessId % 90 * 200;

    private readonly int redisPort = FreePort();
    private readonly List<Child> started = [];
    private Child? redis;
    private ClusterClient? client;

    public Scratch Folder { get; } = new();

    public string? Password { get; init; }

    public string? Tls { get; init; }

    /// <summary>Whether Redis takes TLS alone, under the certificates of <see cref="Tls"/>.</summary>
    public bool RedisTls { get; init; }

    /// <summary>An ACL user with the least rights of a silo, in place of Redis's default user.</summary>
    public string? User { get; init; }

    /// <summary>More arguments for redis-server.</summary>
    public string[] RedisOptions { get; init; } = [];

    /// <summary>The address that Redis listens on.</summary>
    public string Host { get; init; } = "127.0.0.1";

    /// <summary>The latest process on each port.</summary>
    public Dictionary<int, Child> Silos { get; } = [];

    public string Redis => $"{(RedisTls ? "rediss://" : "")}{Host}:{redisPort}";

    public int RedisPort => redisPort;

    public string Store => Folder["store"];

    public Dictionary<string, string> Variables =>
        new()
        {
            ["PERIDOT_REDIS"] = Redis,
            ["PERIDOT_REDIS_USER"] = User ?? "",
            ["PERIDOT_REDIS_PASSWORD"] = Password ?? "",
            ["PERIDOT_TLS"] = Tls ?? "",
        };

    private ClusterAccess Access => new(RedisAddress.Parse(Redis, User), Password, Tls, Certificates.ClientFile);

    public static int FreePort()
    {
        while (true)
        {
            int port = Interlocked.Add(ref lastPort, 2);
            try
            {
                using TcpListener first = new(IPAddress.Loopback, port),
                    second = new(IPAddress.Loopback, port + 1);
                first.Start();
                second.Start();
                return port;
            }
            catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
                continue;
            }
        }
    }

    public async Task<ProcessCluster> StartAsync(int silos)
    {
        await StartRedisAsync();
        await Task.WhenAll(Enumerable.Range(0, silos).Select(_ => StartSiloAsync()).ToArray());

        // Connecting now keeps it from delaying a test's first look at a running experiment.
        await Child.UntilAsync(async () => silos == 0 || (await SilosAsync()).Length == silos, "all silos to know each other");
        return this;
    }

    /// <param name="snapshot">Whether to start from the dump.rdb in <see cref="Folder"/>.</param>
    public async Task StartRedisAsync(bool snapshot = false)
    {
        string[] ports = RedisTls
            ? ["--port", "0", "--tls-port", $"{redisPort}", .. TlsOptions($"{Tls}/{Certificates.RedisFile}", Tls!)]
            : ["--port", $"{redisPort}"];
        string[] users = User is null
            ? ["--requirepass", Password ?? ""]
            : ["--user", "default", "off", "--user", User, "on", $">{Password}", .. RedisRights.Silo.Rule.Split(' ')];
        started.Add(
            redis = new Child([
                "redis-server",
                .. ports,
                "--bind",
                Host,
                "--dir",
                Folder.Root,
                "--appendonly",
                snapshot ? "no" : "yes",
                "--appendfsync",
                "always",
                "--save",
                "",
                .. users,
                .. RedisOptions,
            ])
        );
        await Child.UntilAsync(
            () =>
                redis.HasExited
                    ? throw new InvalidOperationException(redis.Output + redis.Errors)
                    : redis.Output.Contains("Ready to accept", StringComparison.Ordinal),
            "Redis"
        );
    }

    /// <summary>The arguments with which redis-server shows a certificate, and trusts the authority in a folder.</summary>
    public static string[] TlsOptions(string certificate, string trusted) =>
        ["--tls-cert-file", certificate, "--tls-key-file", certificate, "--tls-ca-cert-file", $"{trusted}/{Certificates.AuthorityFile}"];

    public void KillRedis() => redis!.Kill();

    /// <param name="prefix">A command that runs the silo, such as taskset.</param>
    public async Task<int> StartSiloAsync(int? port = null, string[]? prefix = null, params string[] options)
    {
        int at = port ?? FreePort();
        var silo = Silos[at] = new Child(
            [.. prefix ?? [], .. Child.Peridot(["silo", "--store", Store, "--port", $"{at}", "--threads", "1", .. options])],
            Variables
        );
        started.Add(silo);
        await Child.UntilAsync(
            () =>
                silo.HasExited
                    ? throw new InvalidOperationException(silo.Errors)
                    : silo.Errors.Contains("has joined", StringComparison.Ordinal),
            "a silo"
        );
        return at;
    }

    public Task<Finished> PeridotAsync(params string[] arguments) => Child.RunAsync(Child.Peridot(arguments), Variables);

    public async Task<string> SubmitAsync(string file, params string[] options) =>
        (await PeridotAsync(["submit", file, .. options])).Succeeded().Output.Trim();

    /// <summary>Asks through a connection of this process, which is quicker than a console.</summary>
    public async Task<T> AskAsync<T>(Func<IGrainFactory, Task<T>> ask)
    {
        client ??= await ClusterClient.ConnectAsync(Access, default);
        return await Peridot.Client.Retry.CallAsync(() => ask(client!.Grains).WaitAsync(TimeSpan.FromSeconds(1)), default);
    }

    public async Task<ExperimentStatus> StatusAsync(string id) =>
        (await AskAsync(grains => grains.GetGrain<IExperimentGrain>(id).StatusAsync()))!;

    public Task<SiloReport[]> SilosAsync() => AskAsync(grains => grains.GetGrain<ICatalogGrain>(0).SilosAsync());

    /// <summary>Waits until a stage is some way on, and fails if the experiment has ended by then.</summary>
    public async Task<ExperimentStatus> ReachAsync(string id, string stage, double progress)
    {
        ExperimentStatus? status = null;
        await Child.UntilAsync(
            async () =>
                (status = await StatusAsync(id)).State != ExperimentState.Running
                || status.Stages.Any(one => one.Name == stage && one.Progress >= progress),
            stage
        );
        return status!.State == ExperimentState.Running
            ? status
            : throw new InvalidOperationException($"The experiment is {status.State} already. {status.Error}");
    }

    public static int PortOf(string address) => SiloAddress.FromParsableString(address).Endpoint.Port;

    /// <summary>Watches an experiment to its end, fetches it, and returns its summary.json.</summary>
    public async Task<string> FinishAsync(string id)
    {
        (await PeridotAsync("watch", id)).Succeeded();
        (await PeridotAsync("fetch", id, "--out", Folder[id])).Succeeded();
        return await File.ReadAllTextAsync(Folder[$"{id}/summary.json"]);
    }

    public string Logs() => string.Join('\n', started.Select(child => child.Errors));

    public async ValueTask DisposeAsync()
    {
        if (client is not null)
            await client.DisposeAsync();
        started.ForEach(child => child.Dispose());
        Folder.Dispose();
    }
}
