using Peridot.Experiments;
using Peridot.Formats.Results;
using Peridot.Numerics.Operator;
using Peridot.Stages.Lammps;

namespace Peridot.Client.Commands;

internal sealed class GenerateCommand : AsyncCommand<GenerateCommand.Settings>
{
    public override async Task<int> ExecuteAsync(CommandContext context, Settings settings, CancellationToken cancellationToken)
    {
        var folder = Options.Folder(settings.Out, "--out DIR");
        var table = SolidRecipe.Load(settings.File) is { } solid
            ? TableOf(await new SolidGenerator(solid, folder).RunAsync(Note, cancellationToken))
            : TableOf(await new Generator(Recipe.Load(settings.File), folder).RunAsync(Note, cancellationToken));
        if (settings.Json)
        {
            Console.Write(await File.ReadAllTextAsync(Path.Combine(folder, Generator.Truth), cancellationToken));
            return Program.Done;
        }

        Terminal.Show(table);
        Terminal.Line($"The samples are in {folder}, and their LAMMPS inputs in {Path.Combine(folder, "lammps")}.");
        return Program.Done;
    }

    private static void Note(int done, int total)
    {
        if (10 * done / total > 10 * (done - 1) / total)
            Terminal.Note($"LAMMPS: {done} of {total} runs done");
    }

    private static Table TableOf(Moduli moduli) =>
        new(
            "Moduli of the cell strained directly",
            ["E (GPa)", "ν", "λ (GPa)", "μ (GPa)"],
            [[moduli.Young / 1e9, moduli.Poisson, moduli.Lambda / 1e9, moduli.Mu / 1e9]]
        );

    private static Table TableOf(Elasticity stiffness) =>
        new(
            "Stiffness of the cell strained directly (GPa)",
            [.. Elasticity.Names.Select(name => name.ToUpperInvariant())],
            [[.. stiffness.Constants().Select(constant => (object?)(constant / 1e9))]]
        );

    internal sealed class Settings : CommandSettings
    {
        [
            CommandArgument(0, "<FILE>"),
            Description("The lattice, potential and loads, in TOML. The graphene and silicon examples each have one, generate.toml.")
        ]
        public string File { get; init; } = "";

        [CommandOption("--out <DIR>"), Description("The folder for the samples.")]
        public string? Out { get; init; }

        [CommandOption("--json"), Description("Print the measured moduli as JSON.")]
        public bool Json { get; init; }
    }
}
