using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using StackExchange.Redis;

namespace Peridot.Silo;

/// <summary>Tries Redis before anything depends on it, and says what to change if it cannot be used.</summary>
internal static class RedisCheck
{
    private const string Silent = "does not answer. Check the address, or start a cluster with deploy/local-cluster.";

    private static readonly TimeSpan PingTimeout = TimeSpan.FromSeconds(2);

    private enum Reply
    {
        None,
        Answer,
        HungUp,
        Untrusted,
    }

    public static async Task AdmitsAsync(ClusterAccess access, RedisRights rights)
    {
        string? fault;
        try
        {
            var options = access.Options();
            await using var connection = await ConnectAsync(options);

            // If the default user needs no password, the client library would carry on as that one after a refusal.
            if (options.User is { } user)
                await connection.GetDatabase().ExecuteAsync("AUTH", user, options.Password ?? "");
            fault = await rights.DeniedAsync(connection.GetDatabase()) is { Length: > 0 } denied
                ? Lacks(access, string.Join(", ", denied), rights)
                : null;
        }
        catch (Exception error) when (error is RedisException or TimeoutException)
        {
            fault = await TransportFaultAsync(access) ?? Refusal(access, rights, error.ToString());
        }

        if (fault is not null)
            throw new ClusterException($"Redis at {access.Redis} {fault}");
    }

    /// <summary>Whether a caller with no user and no password can read the cluster's keys.</summary>
    public static async Task<bool> IsOpenToAllAsync(ClusterAccess access)
    {
        var options = access.Options();
        options.User = options.Password = null;
        try
        {
            await using var connection = await ConnectAsync(options);
            await connection.GetDatabase().HashGetAllAsync(RedisRights.Members);
            return true;
        }
        catch (Exception error) when (error is RedisException or TimeoutException)
        {
            return false;
        }
    }

    private static Task<ConnectionMultiplexer> ConnectAsync(ConfigurationOptions options)
    {
        options.AbortOnConnectFail = true;
        options.ConnectRetry = 1;
        return ConnectionMultiplexer.ConnectAsync(options);
    }

    private static string Lacks(ClusterAccess access, string what, RedisRights rights) =>
        $"denies the user '{access.Redis.User ?? "default"}' {what}. Grant this rule with ACL SETUSER: {rights.Rule}";

    private static string Refusal(ClusterAccess access, RedisRights rights, string error)
    {
        bool Says(string word) => error.Contains(word, StringComparison.OrdinalIgnoreCase);
        if (Says("NOPERM"))
            return Lacks(access, "a command or a key", rights);
        if (!Says("AUTH") && !Says("WRONGPASS"))
            return $"is there, but serves no command. Unless it is busy or loading its data, grant the user this rule: {rights.Rule}";
        return access.Redis.User is { } user
            ? $"refuses the user '{user}' or its password. Check the name, and PERIDOT_REDIS_PASSWORD or --redis-password-file."
            : "refuses the password. Set PERIDOT_REDIS_PASSWORD, or give --redis-password-file; for an ACL user also PERIDOT_REDIS_USER.";
    }

    /// <summary>The client library reports all of these alike, so they are told apart by hand. Null if Redis can be spoken to.</summary>
    private static async Task<string?> TransportFaultAsync(ClusterAccess access) =>
        (await PingAsync(access.Redis, tls: null), access.Redis.Tls) switch
        {
            (Reply.None, _) => Silent,
            (Reply.Answer, false) => null,
            (Reply.Answer, true) => "does not speak TLS. Name its --tls-port, or leave out rediss://.",
            (_, false) => $"hangs up, as it does on a port for TLS. Use rediss://{access.Redis} with --tls DIR.",
            _ => await PingAsync(access.Redis, access.Certificates!.ForRedis()) switch
            {
                Reply.Answer => null,
                Reply.Untrusted =>
                    $"shows no server certificate of this cluster's authority. Start it with the {Certificates.RedisFile} that was made "
                        + "with the certificates of --tls.",
                Reply.HungUp =>
                    $"refuses the certificate of --tls. Start it with that folder's {Certificates.AuthorityFile} as --tls-ca-cert-file.",
                _ => Silent,
            },
        };

    /// <summary>Sends no password. A refusal for want of one is an answer too.</summary>
    private static async Task<Reply> PingAsync(RedisAddress redis, SslClientAuthenticationOptions? tls)
    {
        using var timeout = new CancellationTokenSource(PingTimeout);
        using var client = new TcpClient();
        try
        {
            await client.ConnectAsync(redis.Host, redis.Port, timeout.Token);
            await using Stream stream = tls is null ? client.GetStream() : new SslStream(client.GetStream());
            if (stream is SslStream secured)
                await secured.AuthenticateAsClientAsync(tls!, timeout.Token);
            await stream.WriteAsync("PING\r\n"u8.ToArray(), timeout.Token);
            byte[] first = new byte[1];
            await stream.ReadExactlyAsync(first, timeout.Token);
            return first[0] is (byte)'+' or (byte)'-' ? Reply.Answer : Reply.HungUp;
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException or IOException or AuthenticationException)
        {
            return error switch
            {
                AuthenticationException { InnerException: null } => Reply.Untrusted,
                AuthenticationException or IOException => Reply.HungUp,
                _ => Reply.None,
            };
        }
    }
}
