using System.Text.RegularExpressions;
using k8s;
using k8s.Models;
using Peridot.Tests.Support;
using YamlDotNet.Core;
using YamlDotNet.Serialization;

namespace Peridot.Tests.Deploy;

/// <summary>The files in deploy are read by their tools' own parsers, and their silos' arguments by the program.</summary>
public class ManifestTests
{
    [Fact]
    public async Task Kubernetes_manifests_fit_the_API_and_start_a_silo_that_is_probed_where_it_listens()
    {
        string text = await File.ReadAllTextAsync(Deployed("kubernetes.yaml"));
        var objects = KubernetesYaml.LoadAllFromString(text, strict: true);
        Assert.ThrowsAny<YamlException>(() =>
            KubernetesYaml.LoadAllFromString(text.Replace("livenessProbe", "livelinessProbe", StringComparison.Ordinal), strict: true)
        );

        var pod = objects.OfType<V1Deployment>().Single().Spec.Template.Spec;
        var redis = objects.OfType<V1StatefulSet>().Single().Spec.Template.Spec;
        foreach (var (spec, claimed) in new[] { (pod, ""), (redis, "data") })
        {
            var mounted = spec.Containers.Concat(spec.InitContainers ?? []).SelectMany(container => container.VolumeMounts);
            Assert.Empty(mounted.Select(mount => mount.Name).Except([claimed, .. spec.Volumes.Select(volume => volume.Name)]));
        }

        var silo = pod.Containers.Single();
        var service = objects.OfType<V1Service>().Single();
        Assert.Equal(
            $"rediss://{service.Metadata.Name}:{service.Spec.Ports.Single().Port}",
            silo.Env.Single(variable => variable.Name == "PERIDOT_REDIS").Value
        );
        string healthPort = silo.Args[silo.Args.IndexOf("--health-port") + 1];
        Assert.Equal(
            [$"{healthPort}/live", $"{healthPort}/live", $"{healthPort}/ready"],
            new[] { silo.StartupProbe, silo.LivenessProbe, silo.ReadinessProbe }.Select(probe =>
                $"{probe.HttpGet.Port.Value}{probe.HttpGet.Path}"
            )
        );
        string owner = $"{pod.SecurityContext.RunAsUser}:{pod.SecurityContext.RunAsGroup}";
        Assert.Contains($"chown {owner} /store", pod.InitContainers.Single().Command[^1], StringComparison.Ordinal);
        Assert.Contains($"USER {owner}", await File.ReadAllLinesAsync(Deployed("Dockerfile")));
        await AssertAcceptedAsync(silo.Args.Select(argument => argument == "$(POD_IP)" ? "127.0.0.1" : argument));
    }

    [SkippableFact]
    public async Task Compose_accepts_its_file_and_the_program_its_silos_arguments()
    {
        string[]? compose =
            Child.IsInstalled("docker-compose") ? ["docker-compose"]
            : Child.IsInstalled("docker") && (await Child.RunAsync(["docker", "compose", "version"])).Code == 0 ? ["docker", "compose"]
            : null;
        Skip.If(compose is null, "Docker Compose is not installed.");
        var parsed = await Child.RunAsync(
            [.. compose, "--file", Deployed("compose.yaml"), "--profile", "console", "config"],
            new Dictionary<string, string> { ["PERIDOT_USER"] = "1000:1000", ["PERIDOT_REDIS_PASSWORD"] = "open-sesame" }
        );
        var services = new DeserializerBuilder()
            .WithCaseInsensitivePropertyMatching()
            .IgnoreUnmatchedProperties()
            .Build()
            .Deserialize<Project>(parsed.Succeeded().Output)
            .Services;
        Assert.All(["silo", "console"], name => Assert.Equal("rediss://redis:6379", services[name].Environment["PERIDOT_REDIS"]));
        Assert.DoesNotContain(services.Values.SelectMany(one => one.Command), word => word.Contains("sesame", StringComparison.Ordinal));
        var silo = services["silo"];
        string healthPort = silo.Command[silo.Command.IndexOf("--health-port") + 1];
        Assert.Contains($"/{healthPort} ", new Serializer().Serialize(silo.Healthcheck), StringComparison.Ordinal);
        await AssertAcceptedAsync(silo.Command);
    }

    [Fact]
    public void Every_folder_of_the_programs_sources_is_let_into_the_images_context()
    {
        var admitted = File.ReadLines(Path.Combine(Repository.Root, ".dockerignore")).Where(line => line.StartsWith('!'));
        string[] referenced =
        [
            .. from folder in Directory.EnumerateDirectories(Repository.Root)
            where Path.GetFileName(folder) != "Tests"
            from project in Directory.EnumerateFiles(folder, "*.csproj")
            from reference in Regex.Matches(File.ReadAllText(project), @"\.\./([\w.]+)")
            select $"!{reference.Groups[1].Value}",
        ];
        Assert.Contains("!Numerics", referenced);
        Assert.Empty(referenced.Except(admitted));
    }

    private static string Deployed(string name) => Path.Combine(Repository.Root, "deploy", name);

    /// <summary>The silo checks all its arguments before it turns to Redis, of which there is none.</summary>
    private static async Task AssertAcceptedAsync(IEnumerable<string> arguments)
    {
        using var folder = new Scratch();
        Peridot.Silo.Certificates.Create(folder["tls"]);
        var silo = await Child.RunAsync(
            Child.Peridot([.. arguments.Select(argument => argument == "/store" ? folder["store"] : argument)]),
            new Dictionary<string, string>
            {
                ["PERIDOT_REDIS"] = $"rediss://127.0.0.1:{ProcessCluster.FreePort()}",
                ["PERIDOT_TLS"] = folder["tls"],
            }
        );
        Assert.Matches("Redis at .* does not answer", silo.Errors);
    }

    private sealed class Project
    {
        public Dictionary<string, Service> Services { get; init; } = [];
    }

    private sealed class Service
    {
        public List<string> Command { get; init; } = [];

        public Dictionary<string, string> Environment { get; init; } = [];

        public object? Healthcheck { get; init; }
    }
}
