using System.Text.Json.Nodes;
using Peridot.Experiments;
using Peridot.Formats;
using Peridot.Formats.Results;
using Peridot.Formats.Units;
using Peridot.Numerics.Operator;

namespace Peridot.Stages.Lammps;

/// <summary>Makes the MD samples of a sheet's recipe in a folder, by running LAMMPS on inputs that it leaves there.</summary>
internal sealed class Generator(Recipe recipe, string folder)
{
    public const string Truth = "truth.json";

    /// <summary>A two-dimensional LAMMPS run gives force per length as bars times ångströms.</summary>
    private const double BarAngstrom = 1e5 * 1e-10;

    /// <param name="progress">Is told how many runs are done, and of how many.</param>
    /// <returns>The moduli of the cell strained directly, which are also written to truth.json.</returns>
    public async Task<Moduli> RunAsync(Action<int, int> progress, CancellationToken cancellation)
    {
        var work = new LammpsFolder(folder, recipe.Potential?.Open() ?? Resources.Open("carbon.tersoff"));
        if (recipe.Relax)
        {
            await work.RunAsync("relax", new Scripts(recipe).Sheet(), cancellation);
            recipe = recipe with { BondLength = Math.Round(work.Printed("bond.txt")[0][0], 6), Relax = false };
        }

        var scripts = new Scripts(recipe);
        await work.RunAsync("sheet", scripts.Sheet(), cancellation);
        await work.RunAsync("moduli", scripts.Moduli(), cancellation);
        var moduli = MeasuredModuli(work.Printed("stress.txt"));
        JsonFile.Write(
            Path.Combine(folder, Truth),
            new JsonObject
            {
                ["version"] = 1,
                ["temperature"] = recipe.Temperature,
                ["bond_length"] = recipe.BondLength,
                ["lambda_gpa"] = moduli.Lambda / 1e9,
                ["mu_gpa"] = moduli.Mu / 1e9,
                ["young_gpa"] = moduli.Young / 1e9,
                ["poisson"] = moduli.Poisson,
            }
        );

        double shear = moduli.Mu * recipe.Thickness * 1e-30 / UnitStyle.ElectronVolt;
        foreach (var test in recipe.Tension)
            work.Write($"tension/{test.Name}.data", new TensionSheet(recipe, test).DataFile());
        (string Name, string Script)[] runs =
        [
            .. recipe.Tension.Select(test => ($"tension/{test.Name}", scripts.Tension(test))),
            .. recipe.Runs.Select(run => (run.Name, scripts.Fracture(run))),
            .. scripts.StaticSamples(shear),
        ];
        await work.SamplesAsync(runs, progress, cancellation);
        return moduli;
    }

    /// <summary>Under a strain ε along x alone, σxx = (λ + 2μ) ε and σyy = λ ε.</summary>
    private Moduli MeasuredModuli(double[][] rows)
    {
        double Slope(int column) =>
            (rows[0][column] - rows[1][column]) / (rows[0][0] - rows[1][0]) * BarAngstrom / (recipe.Thickness * 1e-10);
        var moduli = new Moduli(Slope(2), (Slope(1) - Slope(2)) / 2);
        return moduli is { Mu: > 0, Young: > 0 }
            ? moduli
            : throw new InputException("The lattice is not stable with this potential. Check 'bond_length' and 'elements'.");
    }
}
