using Peridot.Formats;
using Peridot.Silo;
using Peridot.Tests.Support;

namespace Peridot.Tests.Silo;

public class RedisAccessTests
{
    [Theory]
    [InlineData("redis:6380", "redis", 6380, false, "outer")]
    [InlineData("redis://localhost", "localhost", 6379, false, "outer")]
    [InlineData("rediss://127.0.0.1:7000/", "127.0.0.1", 7000, true, "outer")]
    [InlineData("rediss://ann@[::1]:7000", "::1", 7000, true, "ann")]
    public void An_address_gives_host_port_TLS_and_user(string text, string host, int port, bool tls, string user) =>
        Assert.Equal(new RedisAddress(host, port, tls, user), RedisAddress.Parse(text, "outer"));

    [Theory]
    [InlineData("rediss://ann:sesame@host:1"), InlineData("rediss://:sesame@host:1"), InlineData("host:1,password=sesame")]
    [InlineData("http://host:1"), InlineData("rediss://host:1/2"), InlineData("rediss://"), InlineData("host:65536")]
    public void Anything_else_is_refused_without_being_quoted(string text) =>
        Assert.DoesNotContain("sesame", Assert.Throws<InputException>(() => RedisAddress.Parse(text)).Message, StringComparison.Ordinal);

    /// <summary>The address is one kept for documentation, and no socket is opened.</summary>
    [Theory]
    [InlineData("203.0.113.1:1", true), InlineData("rediss://203.0.113.1:1", false)]
    [InlineData("127.0.1.1:1", false), InlineData("localhost:1", false)]
    public async Task Plain_traffic_beyond_loopback_is_warned_of(string redis, bool warned) =>
        Assert.Equal(warned, await Access(redis, "tls").ExposureAsync() is not null);

    [Fact]
    public void TLS_needs_certificates() =>
        Assert.Contains("--tls", Assert.Throws<InputException>(() => Access("rediss://host:1", null)).Message, StringComparison.Ordinal);

    [Fact]
    public void The_manual_gives_the_rules_that_are_asked_for()
    {
        string manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "cluster.md"));
        Assert.All([RedisRights.Silo, RedisRights.Console], rights => Assert.Contains(rights.Rule, manual, StringComparison.Ordinal));
    }

    [SkippableFact]
    public async Task Each_mistake_is_named_with_its_remedy()
    {
        Skip.IfNot(Child.IsInstalled("redis-server"), "Redis is not installed.");
        using var folder = new Scratch();
        string own = folder["own"],
            other = folder["other"],
            stranger = folder["stranger"];
        foreach (string certificates in (string[])[own, other, stranger])
            Certificates.Create(certificates);
        File.Copy(folder["own/ca.crt"], folder["stranger/ca.crt"], overwrite: true);

        // As the first release wrote its folders.
        File.Move(folder["own/redis.pem"], folder["redis.pem"]);
        int tlsPort = ProcessCluster.FreePort(),
            posingPort = ProcessCluster.FreePort();
        static string[] User(string name, string rule) => ["--user", name, "on", ">sesame", .. rule.Split(' ')];
        await using var server = await new ProcessCluster
        {
            User = "silo",
            Password = "sesame",
            RedisOptions =
            [
                "--tls-port",
                $"{tlsPort}",
                .. ProcessCluster.TlsOptions(folder["redis.pem"], own),
                .. User("console", RedisRights.Console.Rule),
                .. User("forgetful", $"{RedisRights.Silo.Rule} -zadd"),
                .. User("elsewhere", "~other/* +@all"),
                .. User("idle", "~*"),
            ],
        }.StartAsync(0);
        await using var posing = await new ProcessCluster
        {
            RedisOptions = ["--tls-port", $"{posingPort}", .. ProcessCluster.TlsOptions(folder["own/client.pem"], own)],
        }.StartAsync(0);

        string secured = $"127.0.0.1:{tlsPort}";
        await RedisCheck.AdmitsAsync(Access($"rediss://silo@localhost:{tlsPort}", own), RedisRights.Silo);
        await RedisCheck.AdmitsAsync(Access($"rediss://console@{secured}", own), RedisRights.Console);
        await RedisCheck.AdmitsAsync(Access($"silo@{server.Redis}", own), RedisRights.Silo);
        Assert.True(await RedisCheck.IsOpenToAllAsync(Access(posing.Redis, null)));
        Assert.False(await RedisCheck.IsOpenToAllAsync(Access($"rediss://silo@{secured}", own)));
        (string Redis, string Certificates, string Remedy)[] mistakes =
        [
            ($"silo@{secured}", own, $"Use rediss://{secured}"),
            ($"rediss://silo@{server.Redis}", own, "does not speak TLS"),
            ($"rediss://silo@{secured}", other, "no server certificate of this cluster's authority"),
            ($"rediss://127.0.0.1:{posingPort}", own, "no server certificate of this cluster's authority"),
            ($"rediss://silo@{secured}", stranger, "refuses the certificate"),
            ($"rediss://{secured}", own, "PERIDOT_REDIS_USER"),
            ($"rediss://nobody@{secured}", own, "refuses the user 'nobody'"),
            ($"nobody@{posing.Redis}", own, "refuses the user 'nobody'"),
            ($"rediss://forgetful@{secured}", own, "denies the user 'forgetful' zadd."),
            ($"rediss://elsewhere@{secured}", own, RedisRights.Silo.Rule),
            ($"rediss://console@{secured}", own, RedisRights.Silo.Rule),
            ($"rediss://idle@{secured}", own, RedisRights.Silo.Rule),
        ];
        await Task.WhenAll(
            mistakes.Select(async mistake =>
            {
                var refusal = await Assert.ThrowsAsync<ClusterException>(() =>
                    RedisCheck.AdmitsAsync(Access(mistake.Redis, mistake.Certificates), RedisRights.Silo)
                );
                Assert.Contains(mistake.Remedy, refusal.Message, StringComparison.Ordinal);
            })
        );
    }

    private static ClusterAccess Access(string redis, string? certificates) =>
        new(RedisAddress.Parse(redis), "sesame", certificates, Certificates.SiloFile);
}
