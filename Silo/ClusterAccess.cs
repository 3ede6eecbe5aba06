using System.Net;
using Orleans.Configuration;
using Peridot.Formats;
using StackExchange.Redis;

namespace Peridot.Silo;

/// <summary>A cluster that cannot be reached or joined, or that refuses. The message says what to do.</summary>
internal sealed class ClusterException(string message) : Exception(message);

/// <summary>How to reach a cluster. It is no record, so that nothing prints the password by accident.</summary>
internal sealed class ClusterAccess
{
    private readonly string? password;
    private readonly Lazy<Certificates>? certificates;

    /// <param name="certificateFolder">The folder that <see cref="Certificates.Create"/> filled; null for no TLS.</param>
    /// <param name="ownFile">This party's certificate in it.</param>
    public ClusterAccess(RedisAddress redis, string? password, string? certificateFolder, string ownFile)
    {
        if (redis.Tls && certificateFolder is null)
            throw new InputException("rediss:// needs the cluster's certificates. Give --tls DIR, or set PERIDOT_TLS.");
        Redis = redis;
        this.password = password;
        certificates = certificateFolder is null ? null : new(() => Certificates.Load(certificateFolder, ownFile));
    }

    public RedisAddress Redis { get; }

    public Certificates? Certificates => certificates?.Value;

    public bool HasCertificates => certificates is not null;

    public bool HasPassword => password is not null;

    /// <summary>One Redis serves one cluster. These names are part of its stored keys.</summary>
    public static void Name(ClusterOptions options)
    {
        options.ClusterId = "peridot";
        options.ServiceId = "peridot";
    }

    /// <summary>A connection that outlasts a restart of Redis.</summary>
    public ConfigurationOptions Options()
    {
        var tls = Redis.Tls ? Certificates : null;
        return new()
        {
            EndPoints = { Redis.EndPoint },
            User = Redis.User,
            Password = password,
            Ssl = Redis.Tls,
            SslClientAuthenticationOptions = tls is null ? null : _ => tls.ForRedis(),

            // With one server there is no election to follow, and a user then needs no key or channel but Peridot's.
            TieBreaker = "",
            ConfigurationChannel = "",
            AbortOnConnectFail = false,
            ReconnectRetryPolicy = new LinearRetry(500),
            ConnectTimeout = 3000,
        };
    }

    /// <summary>A warning if the traffic to Redis leaves loopback unencrypted, and otherwise null.</summary>
    public async Task<string?> ExposureAsync() =>
        Redis.Tls || (await Redis.ResolveAsync()).All(IPAddress.IsLoopback)
            ? null
            : $"Redis at {Redis} is reached without TLS, so its password and the cluster's state cross the network in the clear. "
                + $"Start it with {Certificates.RedisFile}, and use rediss://{Redis}.";
}
