using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;

namespace Peridot.Tests.Support;

internal sealed record Finished(int Code, string Output, string Errors)
{
    public JsonNode Json => JsonNode.Parse(Succeeded().Output)!;

    public Finished Succeeded() => Code == 0 ? this : throw new InvalidOperationException($"The exit code was {Code}.\n{Errors}\n{Output}");
}

/// <summary>A process that a test started, and ends.</summary>
internal sealed class Child : IDisposable
{
    private readonly Process process;
    private readonly StringBuilder output = new(),
        errors = new();

    public Child(IReadOnlyList<string> command, IReadOnlyDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(command[0], command.Skip(1))
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            RedirectStandardInput = true,
        };
        foreach (
            string inherited in start
                .Environment.Keys.Where(name => name.StartsWith("PERIDOT_REDIS", StringComparison.Ordinal) || name == "PERIDOT_TLS")
                .ToArray()
        )
            start.Environment.Remove(inherited);
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
            start.Environment[name] = value;
        process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(errors, line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    public string Output => Read(output);

    public string Errors => Read(errors);

    public static string[] Peridot(params string[] arguments) => ["dotnet", Repository.Console, .. arguments];

    public static Task<Finished> PeridotAsync(params string[] arguments) => RunAsync(Peridot(arguments));

    public static async Task<Finished> RunAsync(
        IReadOnlyList<string> command,
        IReadOnlyDictionary<string, string>? environment = null,
        double seconds = 240
    )
    {
        using var child = new Child(command, environment);
        return await child.WaitAsync(seconds);
    }

    public static bool IsInstalled(string program) =>
        Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator).Any(folder => File.Exists(Path.Combine(folder, program)));

    /// <summary>Waits for a condition. The limit only keeps a broken run from hanging.</summary>
    public static async Task UntilAsync(Func<Task<bool>> condition, string what, double seconds = 120)
    {
        for (var clock = Stopwatch.StartNew(); !await condition(); await Task.Delay(25))
        {
            if (clock.Elapsed.TotalSeconds > seconds)
                throw new TimeoutException($"Gave up waiting for {what}.");
        }
    }

    public static Task UntilAsync(Func<bool> condition, string what, double seconds = 120) =>
        UntilAsync(() => Task.FromResult(condition()), what, seconds);

    public async Task<Finished> WaitAsync(double seconds = 240)
    {
        await process.WaitForExitAsync().WaitAsync(TimeSpan.FromSeconds(seconds)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return process.HasExited
            ? new Finished(process.ExitCode, Output, Errors)
            : throw new TimeoutException($"{string.Join(' ', process.StartInfo.ArgumentList)} did not end.\n{Errors}");
    }

    /// <param name="name">Such as TERM or STOP.</param>
    public Task SignalAsync(string name) => RunAsync(["sh", "-c", $"kill -{name} {Id}"]);

    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        if (!process.HasExited)
            process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
            text.Append(line is null ? "" : line + "\n");
    }
}
