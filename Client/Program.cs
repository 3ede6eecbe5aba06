using System.Runtime.InteropServices;
using Peridot.Client.Commands;
using Peridot.Formats;
using Peridot.Numerics;
using Peridot.Report;
using Peridot.Silo;

namespace Peridot.Client;

internal static class Program
{
    public const int Done = 0,
        Failed = 1,
        BadInput = 2;

    private static async Task<int> Main(string[] args)
    {
        Console.OutputEncoding = new System.Text.UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        using var stop = new CancellationTokenSource();

        // The first signal asks for an orderly stop; a second is left to end the process.
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = !stop.IsCancellationRequested;
            stop.CancelAsync();
        }

        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        try
        {
            return await App().RunAsync(args, stop.Token);
        }
        catch (Exception error) when (Explain(error, stop.IsCancellationRequested) is var (message, code))
        {
            Terminal.Error(message);
            return code;
        }
    }

    private static (string Message, int Code)? Explain(Exception error, bool stopped) =>
        error switch
        {
            InputException => (error.Message, BadInput),
            CommandAppException => ($"{error.Message.TrimEnd('.')}. See 'peridot --help'.", BadInput),
            OperationCanceledException when stopped => ("Interrupted.", Failed),
            ClusterException or NumericsException => (error.Message, Failed),
            IOException or UnauthorizedAccessException => (
                $"{error.Message.TrimEnd('.')}. Check the path, its permissions and its free space.",
                Failed
            ),
            _ when Retry.IsPassing(error) => ("The cluster does not answer. Check that its silos and Redis are running.", Failed),
            _ => null,
        };

    private static CommandApp App()
    {
        var app = new CommandApp();
        app.Configure(config =>
        {
            config.SetApplicationName("peridot").SetApplicationVersion(ReportPage.Release).UseStrictParsing().PropagateExceptions();
            config.AddExample("example", "graphene", "graphene").AddExample("run", "graphene/experiment.toml", "--out", "graphene/out");
            config
                .AddCommand<RunCommand>("run")
                .WithDescription("Run an experiment on this machine. Run it again to resume.")
                .WithExample("run", "experiment.toml", "--out", "out", "--threads", "4");
            config
                .AddCommand<ExampleCommand>("example")
                .WithDescription($"Write a ready example: {string.Join(", ", ExampleCommand.Names)}.")
                .WithExample("example", "glass", "my-plate");
            config
                .AddCommand<InitCommand>("init")
                .WithDescription("Write an experiment for the files of a tension test.")
                .WithExample("init", "pull.dump", "log.lammps");
            config
                .AddCommand<CheckCommand>("check")
                .WithDescription("Check an experiment and its data, and estimate time and memory.")
                .WithExample("check", "experiment.toml");
            config
                .AddCommand<InspectCommand>("inspect")
                .WithDescription("Show what is understood of an MD file, and what looks wrong.")
                .WithExample("inspect", "run.dump", "--reference", "start.data");
            config
                .AddCommand<GenerateCommand>("generate")
                .WithDescription("Make MD samples by running LAMMPS.")
                .WithExample("generate", "generate.toml", "--out", "md");
            config
                .AddCommand<SiloCommand>("silo")
                .WithDescription("Join a cluster and compute for it until stopped.")
                .WithExample("silo", "--redis", "127.0.0.1:6379", "--store", "store", "--port", "11111");
            config
                .AddCommand<SubmitCommand>("submit")
                .WithDescription("Send an experiment to a cluster, and print its id.")
                .WithExample("submit", "experiment.toml", "--redis", "127.0.0.1:6379");
            config
                .AddCommand<StatusCommand>("status")
                .WithDescription("List a cluster's silos and experiments, or show one experiment.")
                .WithExample("status", "--json");
            config
                .AddCommand<WatchCommand>("watch")
                .WithDescription("Follow an experiment until it ends, and exit as it does.")
                .WithExample("watch", "3f9c2a7d41b0");
            config
                .AddCommand<FetchCommand>("fetch")
                .WithDescription("Download an experiment's results.")
                .WithExample("fetch", "3f9c2a7d41b0", "--out", "out");
            config
                .AddCommand<CancelCommand>("cancel")
                .WithDescription("Stop an experiment. What it has finished is kept.")
                .WithExample("cancel", "3f9c2a7d41b0");
            config
                .AddCommand<ResumeCommand>("resume")
                .WithDescription("Take up a cancelled or failed experiment where it stopped.")
                .WithExample("resume", "3f9c2a7d41b0");
            config
                .AddCommand<RemoveCommand>("remove")
                .WithDescription("Delete an experiment that has ended, with its results.")
                .WithExample("remove", "3f9c2a7d41b0");
            config
                .AddCommand<CertificatesCommand>("certificates")
                .WithDescription("Make the authority and certificates for a cluster's TLS.")
                .WithExample("certificates", "tls");
        });
        return app;
    }
}
