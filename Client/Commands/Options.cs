using System.Text.RegularExpressions;
using Peridot.Formats;
using Peridot.Formats.Text;
using Peridot.Silo;

namespace Peridot.Client.Commands;

/// <summary>Checks on the options that several commands share.</summary>
internal static partial class Options
{
    public const string TilesHelp =
        "Cut a prediction into so many tiles across and up, such as 3x2, or for a solid 3x2x2. The default is one per silo.";
    public const string ThreadsHelp = "Threads to compute on. The default is one per core.";
    public const string JsonHelp = "Print one JSON value.";

    public static string Required(string? value, string option) =>
        value is { Length: > 0 } ? value : throw new InputException($"{option} is missing. See 'peridot --help'.");

    public static int Threads(int? given) =>
        given is null or (>= 1 and <= 4096)
            ? given ?? Environment.ProcessorCount
            : throw new InputException("--threads must lie between 1 and 4096.");

    public static int[]? Tiles(string? given)
    {
        if (given is null)
            return null;
        int[] tiles =
        [
            .. TilesPattern().Match(given).Groups.Values.Skip(1).Where(part => part.Success).Select(part => int.Parse(part.Value, null)),
        ];
        return tiles.Length > 1 && tiles.Aggregate(1L, (product, count) => product * count) <= Limits.Tiles
            ? tiles
            : throw new InputException(
                $"--tiles must be NXxNY or NXxNYxNZ, such as 3x2, with {Limits.Tiles} tiles at most; it is {Fields.Quote(given)}."
            );
    }

    public static string Folder(string? given, string option) =>
        File.Exists(Required(given, option))
            ? throw new InputException($"{given} is a file, and {option} needs a folder. Choose another name.")
            : given!;

    [GeneratedRegex("^([1-9][0-9]{0,5})[xX×]([1-9][0-9]{0,5})(?:[xX×]([1-9][0-9]{0,5}))?$")]
    private static partial Regex TilesPattern();
}

internal class ClusterSettings : CommandSettings
{
    [
        CommandOption("--redis <HOST:PORT>"),
        Description("The cluster's Redis; rediss://HOST:PORT for TLS, and USER@HOST for an ACL user. The default is PERIDOT_REDIS.")
    ]
    public string? Redis { get; init; }

    [
        CommandOption("--redis-password-file <FILE>"),
        Description("A file that holds the Redis password. The default is the password in PERIDOT_REDIS_PASSWORD.")
    ]
    public string? PasswordFile { get; init; }

    [CommandOption("--tls <DIR>"), Description("The folder of the cluster's certificates. The default is PERIDOT_TLS.")]
    public string? Tls { get; init; }

    /// <param name="ownFile">The certificate with which this process shows that it belongs to the cluster.</param>
    public ClusterAccess Access(string ownFile = Certificates.ClientFile) =>
        new(
            RedisAddress.Parse(
                Options.Required(Redis ?? Variable("PERIDOT_REDIS"), "--redis HOST:PORT (or PERIDOT_REDIS)"),
                Variable("PERIDOT_REDIS_USER")
            ),
            PasswordFile is null ? Variable("PERIDOT_REDIS_PASSWORD")
                : LineReader.ReadAll(InputFile.At(PasswordFile), 4096).Trim() is { Length: > 0 } password ? password
                : null,
            Tls ?? Variable("PERIDOT_TLS"),
            ownFile
        );

    public async Task<ClusterClient> ConnectAsync(CancellationToken cancellation) =>
        await ClusterClient.ConnectAsync(Access(), cancellation)
        ?? throw new ClusterException($"The cluster at {Access().Redis} has no active silo. Start one with 'peridot silo'.");

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}

internal class ExperimentSettings : ClusterSettings
{
    [CommandArgument(0, "<ID>"), Description("The id that 'submit' printed.")]
    public string Id { get; init; } = "";

    [CommandOption("--json"), Description(Options.JsonHelp)]
    public bool Json { get; init; }
}
