using System.Diagnostics;
using Peridot.Tests.Support;

namespace Peridot.Benchmarks;

/// <summary>
/// Three silos in network namespaces of their own, under TLS and as a Redis ACL user. One is cut off and later healed. It needs
/// root and iproute2. Redis and the console run in a fourth namespace that holds the bridge, so nothing leaves the namespaces.
/// </summary>
internal static class Partition
{
    private const string Inside = "PERIDOT_PARTITION_HUB",
        Subnet = "10.213.0";

    public static async Task RunAsync()
    {
        if (Environment.GetEnvironmentVariable(Inside) is { } hub)
        {
            await DisturbAsync(hub);
            return;
        }

        hub = $"peridot{Environment.ProcessId}";
        string[] spaces = [hub, .. Enumerable.Range(0, 3).Select(silo => $"{hub}-{silo}")];
        try
        {
            await IpAsync([.. spaces.SelectMany(space => new[] { $"netns add {space}", $"-n {space} link set lo up" })]);
            await IpAsync(
                $"-n {hub} link add switch type bridge",
                $"-n {hub} address add {Subnet}.1/24 dev switch",
                $"-n {hub} link set switch up"
            );
            for (int silo = 0; silo < 3; silo++)
            {
                await IpAsync(
                    $"-n {hub} link add port{silo} type veth peer name wire netns {hub}-{silo}",
                    $"-n {hub} link set port{silo} master switch up",
                    $"-n {hub}-{silo} address add {Subnet}.{10 + silo}/24 dev wire",
                    $"-n {hub}-{silo} link set wire up"
                );
            }

            var inner = await Child.RunAsync(
                ["ip", "netns", "exec", hub, "dotnet", typeof(Partition).Assembly.Location, "partition"],
                new Dictionary<string, string> { [Inside] = hub },
                900
            );
            Console.Write(inner.Succeeded().Output);
        }
        finally
        {
            foreach (string space in spaces)
                await Child.RunAsync(["ip", "netns", "delete", space]);
        }
    }

    private static async Task DisturbAsync(string hub)
    {
        using var folder = new Scratch();
        Silo.Certificates.Create(folder["tls"]);
        string text = Workloads.Glass("0.1 mm", more: "checkpoint_steps = 50"),
            expected = await Workloads.UndisturbedAsync(text);
        await using var cluster = await new ProcessCluster
        {
            Host = $"{Subnet}.1",
            Password = $"{Guid.NewGuid():N}",
            Tls = folder["tls"],
            RedisTls = true,
            User = "silo",
        }.StartAsync(0);
        int[] ports = [ProcessCluster.FreePort(), ProcessCluster.FreePort(), ProcessCluster.FreePort()];
        Task StartAsync(int silo) =>
            cluster.StartSiloAsync(ports[silo], ["ip", "netns", "exec", $"{hub}-{silo}"], "--address", "auto");
        await Task.WhenAll(StartAsync(0), StartAsync(1), StartAsync(2));

        foreach (bool coordinator in (bool[])[false, true])
        {
            string id = await cluster.SubmitAsync(folder.Write("experiment.toml", text));
            int holder = Array.IndexOf(ports, ProcessCluster.PortOf((await cluster.ReachAsync(id, "predicting", 0.15)).Coordinator)),
                victim = coordinator ? holder : (holder + 1) % 3;
            await IpAsync($"link set port{victim} down");
            var clock = Stopwatch.StartNew();
            await Child.UntilAsync(
                () => cluster.Logs().Contains($"{id}: 2 tiles start", StringComparison.Ordinal),
                "the others to take over"
            );
            double takeover = clock.Elapsed.TotalSeconds;
            await IpAsync($"link set port{victim} up");
            int code = (await cluster.Silos[ports[victim]].WaitAsync(120)).Code;
            await StartAsync(victim);
            if (await cluster.FinishAsync(id) != expected)
                throw new InvalidOperationException("The result differs from the undisturbed run.");
            Console.WriteLine(
                $"{(coordinator ? "The coordinator's silo" : "A silo")} was cut off, and the others took over after {takeover:F1} s. Healed, it left with exit code {code} and rejoined when started again. The result is the undisturbed one."
            );
        }
    }

    private static async Task IpAsync(params string[] commands)
    {
        foreach (string command in commands)
            (await Child.RunAsync(["ip", .. command.Split(' ')])).Succeeded();
    }
}
