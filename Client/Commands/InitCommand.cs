using Peridot.Formats;
using Peridot.Formats.Text;
using Peridot.Formats.Units;
using Peridot.Stages.Drafting;

namespace Peridot.Client.Commands;

internal sealed class InitCommand : Command<InitCommand.Settings>
{
    public override int Execute(CommandContext context, Settings settings, CancellationToken cancellationToken)
    {
        if (settings.Out.Length == 0 || settings.Out.Contains('\0') || Path.Exists(settings.Out))
            throw new InputException($"{Fields.Quote(settings.Out)} exists, or is no name for a file. Choose another with --out.");
        if (settings.TimeStep is { } step && !(step > 0 && double.IsFinite(step)))
            throw new InputException("--timestep must be a number above 0, in the run's own units.");
        var run = RunFiles.Of(
            settings.Files.SelectMany(pattern => InputFile.Matching(pattern, ".") is [_, ..] found ? found : [InputFile.At(pattern)]),
            cancellationToken
        );
        var units =
            UnitStyle.Named(settings.Units ?? run.Seen.Units ?? run.Log?.Last("units") ?? "")
            ?? throw new InputException(
                $"{(settings.Units is null ? "No file tells the unit style" : $"{Fields.Quote(settings.Units)} is no unit style")}. Give --units, with one of {string.Join(", ", UnitStyle.All.Select(style => style.Name))}."
            );
        var draft = new Draft(run, Path.GetDirectoryName(Path.GetFullPath(settings.Out))!, units, settings.TimeStep);
        var (text, sample) = draft.Write(cancellationToken);
        AtomicFile.WriteText(settings.Out, text);
        foreach (var (name, value) in FindingsView.Lines(sample, units.Length))
            Terminal.Line($"{name,-14}{value}");
        Terminal.Warn([.. sample.Warnings, .. draft.Guesses.Select(guess => $"{settings.Out}: {guess}")]);
        Terminal.Line($"Wrote {settings.Out}. Read it, and then give it to 'peridot run'.");
        return Program.Done;
    }

    internal sealed class Settings : CommandSettings
    {
        [CommandArgument(0, "<FILES>"), Description("What one tension test left: its dumps, and any log, data file or table of stress.")]
        public string[] Files { get; init; } = [];

        [CommandOption("--out <FILE>"), Description("The experiment to write; experiment.toml by default.")]
        public string Out { get; init; } = "experiment.toml";

        [CommandOption("--units <STYLE>"), Description("The LAMMPS unit style, if no file tells it.")]
        public string? Units { get; init; }

        [CommandOption("--timestep <DT>"), Description("The run's time step, if no file tells it.")]
        public double? TimeStep { get; init; }
    }
}
