using Peridot.Silo;

namespace Peridot.Client.Commands;

internal sealed class CertificatesCommand : Command<CertificatesCommand.Settings>
{
    public override int Execute(CommandContext context, Settings settings, CancellationToken cancellationToken)
    {
        Certificates.Create(Options.Folder(settings.Folder, "DIR"));
        Terminal.Line(
            $"Wrote {settings.Folder}. Everyone needs {Certificates.AuthorityFile}. Silos need {Certificates.SiloFile} and users "
                + $"{Certificates.ClientFile} beside it, in the folder that --tls names, and the Redis server {Certificates.RedisFile}."
        );
        return Program.Done;
    }

    internal sealed class Settings : CommandSettings
    {
        [CommandArgument(0, "<DIR>"), Description("The folder to write them to.")]
        public string Folder { get; init; } = "";
    }
}
