using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Peridot.Silo;

/// <summary>
/// Answers an orchestrator's HTTP probes. /live holds until the cluster has given the silo up, and /ready while it is a member that
/// takes work. The answers come from the thread pool, as do those to other silos: computing does not hold them up, and a freeze does.
/// They do not depend on Redis, whose outages the cluster outlasts.
/// </summary>
/// <remarks>HttpListener would turn away a probe that reaches the silo by a host name, and Kestrel needs a larger runtime.</remarks>
internal sealed class HealthProbes(TcpListener listener, Func<(SiloStatus Status, bool Draining)> state) : IDisposable
{
    private const int LongestRequest = 4096;

    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(5);

    private readonly CancellationTokenSource closed = new();

    public static HealthProbes Listen(IPEndPoint at, Func<(SiloStatus Status, bool Draining)> state)
    {
        var listener = new TcpListener(at);
        try
        {
            listener.Start();
        }
        catch (SocketException error)
        {
            listener.Dispose();
            throw new ClusterException($"Probes cannot be answered at {at}: {error.Message}. Check --address and --health-port.");
        }

        var probes = new HealthProbes(listener, state);
        _ = probes.AcceptAsync(probes.closed.Token);
        return probes;
    }

    public void Dispose()
    {
        closed.Cancel();
        closed.Dispose();
        listener.Dispose();
    }

    private async Task AcceptAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                _ = AnswerAsync(await listener.AcceptTcpClientAsync(stop));
            }
            catch (SocketException)
            {
                // The caller has gone already, or file handles have run out for the moment.
                await Task.Delay(100, stop);
            }
        }
    }

    private async Task AnswerAsync(TcpClient caller)
    {
        using var connection = caller;
        using var timeout = new CancellationTokenSource(RequestTimeout);
        try
        {
            var stream = connection.GetStream();
            byte[] request = new byte[LongestRequest];
            int length = 0;

            // Closing with headers unread would reset the connection, and the caller might lose the answer.
            while (request.AsSpan(0, length).IndexOf("\r\n\r\n"u8) < 0)
            {
                int read = length < request.Length ? await stream.ReadAsync(request.AsMemory(length), timeout.Token) : 0;
                if (read == 0)
                    return;
                length += read;
            }

            string status = Status(Encoding.ASCII.GetString(request, 0, length).Split(' ').ElementAtOrDefault(1));
            await stream.WriteAsync(
                Encoding.ASCII.GetBytes($"HTTP/1.1 {status}\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"),
                timeout.Token
            );
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            // The caller went away, or never finished its request.
        }
    }

    private string Status(string? path) =>
        (path, state()) switch
        {
            ("/live", (not SiloStatus.Dead, _)) or ("/ready", (SiloStatus.Active, false)) => "200 OK",
            ("/live" or "/ready", _) => "503 Service Unavailable",
            _ => "404 Not Found",
        };
}
