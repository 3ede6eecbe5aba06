using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using Peridot.Formats;
using StackExchange.Redis;

namespace Peridot.Silo;

/// <summary>Where Redis is, and as whom to speak to it: [redis:// or rediss://][USER@]HOST[:PORT].</summary>
/// <param name="User">Null for Redis's default user.</param>
internal sealed partial record RedisAddress(string Host, int Port, bool Tls, string? User)
{
    private const int UsualPort = 6379;

    public EndPoint EndPoint => IPAddress.TryParse(Host, out var address) ? new IPEndPoint(address, Port) : new DnsEndPoint(Host, Port);

    /// <summary>A refusal does not quote the text, which may hold a password.</summary>
    /// <param name="user">For an address that names none.</param>
    public static RedisAddress Parse(string text, string? user = null)
    {
        var match = Pattern().Match(text);
        var (host, port) = (match.Success ? ParseServer(match.Groups["server"].Value) : null) switch
        {
            IPEndPoint server => ($"{server.Address}", server.Port),
            DnsEndPoint server when server.Host.Length <= 253 => (server.Host, server.Port),
            _ => throw new InputException(
                "--redis must be HOST:PORT or rediss://HOST:PORT, with USER@ before HOST for an ACL user. "
                    + "A password goes into PERIDOT_REDIS_PASSWORD."
            ),
        };
        return new RedisAddress(
            host,
            port == 0 ? UsualPort : port,
            match.Groups["tls"].Success,
            match.Groups["user"].Success ? Uri.UnescapeDataString(match.Groups["user"].Value) : user
        );
    }

    /// <summary>The host's addresses, those of IPv4 first; none if its name is unknown.</summary>
    public async Task<IPAddress[]> ResolveAsync()
    {
        if (EndPoint is IPEndPoint server)
            return [server.Address];
        try
        {
            return [.. (await Dns.GetHostAddressesAsync(Host)).OrderBy(address => address.AddressFamily != AddressFamily.InterNetwork)];
        }
        catch (SocketException)
        {
            return [];
        }
    }

    /// <summary>This machine's address on its route to Redis. Connecting a datagram socket picks the route and sends nothing.</summary>
    public async Task<IPAddress> ReachedFromAsync()
    {
        foreach (var address in await ResolveAsync())
        {
            try
            {
                using var socket = new Socket(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
                await socket.ConnectAsync(address, Port);
                return ((IPEndPoint)socket.LocalEndPoint!).Address;
            }
            catch (SocketException)
            {
                // Another of the host's addresses may have a route.
            }
        }

        throw new ClusterException($"--address auto finds no route to Redis at {this}. Check its name, or give this machine's address.");
    }

    public override string ToString() => $"{(Tls ? "rediss://" : "")}{(Host.Contains(':') ? $"[{Host}]" : Host)}:{Port}";

    private static EndPoint? ParseServer(string text)
    {
        try
        {
            return EndPointCollection.TryParse(text);
        }
        catch (ArgumentException)
        {
            // A port out of range.
            return null;
        }
    }

    [GeneratedRegex(@"^(redis(?<tls>s)?://)?((?<user>[^\s:@/,=]+)@)?(?<server>[^\s@/,=?!]+)/?\z", RegexOptions.IgnoreCase)]
    private static partial Regex Pattern();
}
