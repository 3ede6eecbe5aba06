using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Peridot.Tests.Support;

namespace Peridot.Benchmarks;

/// <summary>
/// Holds up all that goes to a port on loopback, and all that comes back. A firewall rule sends the port's connections through it, so
/// it must run in a network namespace of its own.
/// </summary>
internal sealed class DelayLine : IDisposable
{
    /// <summary>Its own connections come from here, and are let through.</summary>
    private static readonly IPAddress Own = IPAddress.Parse("127.0.0.9");

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    private DelayLine(int port, TimeSpan delay)
    {
        listener.Start();
        Background(() =>
        {
            while (true)
            {
                Socket near = listener.AcceptSocket(),
                    far = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
                near.NoDelay = far.NoDelay = true;
                far.Bind(new IPEndPoint(Own, 0));
                far.Connect(IPAddress.Loopback, port);
                Carry(near, far, delay);
                Carry(far, near, delay);
            }
        });
    }

    /// <param name="milliseconds">Each way.</param>
    public static async Task<DelayLine> StartAsync(int port, int milliseconds)
    {
        var line = new DelayLine(port, TimeSpan.FromMilliseconds(milliseconds));
        string rules =
            "add table ip delay; add chain ip delay out { type nat hook output priority 0; }; "
            + $"add rule ip delay out ip saddr != {Own} tcp dport {port} redirect to {((IPEndPoint)line.listener.LocalEndpoint).Port}";
        (await Child.RunAsync(["nft", rules])).Succeeded();
        return line;
    }

    /// <summary>The median milliseconds that a line adds each way, from the round trips of a byte.</summary>
    public static async Task<double> MeasureAsync(int milliseconds)
    {
        using var echo = new TcpListener(IPAddress.Loopback, 0);
        echo.Start();
        using var line = await StartAsync(((IPEndPoint)echo.LocalEndpoint).Port, milliseconds);
        using var near = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        near.Connect(echo.LocalEndpoint);
        using var far = echo.AcceptSocket();
        byte[] one = [0];
        double Trip(int _)
        {
            var clock = Stopwatch.StartNew();
            near.Send(one);
            far.Receive(one);
            far.Send(one);
            near.Receive(one);
            return clock.Elapsed.TotalMilliseconds / 2;
        }

        return Enumerable.Range(0, 101).Select(Trip).Order().ElementAt(50);
    }

    public void Dispose() => listener.Dispose();

    private static void Carry(Socket from, Socket to, TimeSpan delay)
    {
        var held = new BlockingCollection<(long Since, byte[] Bytes)>();
        Background(() =>
        {
            var buffer = new byte[1 << 18];
            for (int count = 1; count > 0;)
            {
                count = from.Receive(buffer);
                held.Add((Stopwatch.GetTimestamp(), buffer[..count]));
            }
        });
        Background(() =>
        {
            foreach (var (since, bytes) in held.GetConsumingEnumerable().TakeWhile(part => part.Bytes.Length > 0))
            {
                if ((delay - Stopwatch.GetElapsedTime(since)).TotalMicroseconds is > 0 and var left)
                    _ = Sleep((int)left);
                to.Send(bytes);
            }

            to.Close();
        });
    }

    /// <summary>.NET's own sleep is in whole milliseconds.</summary>
    [DllImport("libc", EntryPoint = "usleep")]
    private static extern int Sleep(int microseconds);

    private static void Background(Action work) =>
        new Thread(() =>
        {
            try
            {
                work();
            }
            catch (Exception error) when (error is SocketException or ObjectDisposedException or InvalidOperationException)
            {
                // Its silo has stopped.
            }
        })
        {
            IsBackground = true,
        }.Start();
}
