using System.Text.Json.Nodes;
using Peridot.Experiments;
using Peridot.Formats;
using Peridot.Formats.Results;
using Peridot.Formats.Units;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Operator;

namespace Peridot.Stages.Lammps;

/// <summary>Makes the MD samples of a solid's recipe in a folder, by running LAMMPS on inputs that it leaves there.</summary>
internal sealed class SolidGenerator(SolidRecipe recipe, string folder)
{
    private const double Bar = 1e5;

    /// <param name="progress">Is told how many runs are done, and of how many.</param>
    /// <returns>The stiffness of the cell strained directly, which is also written to truth.json.</returns>
    public async Task<Elasticity> RunAsync(Action<int, int> progress, CancellationToken cancellation)
    {
        var work = new LammpsFolder(folder, recipe.Potential?.Open());
        void WriteCell() => work.Write("cell.data", SolidAtoms.Whole(recipe.Cell, new Offset(1, 1, 1)).DataFile());
        WriteCell();
        if (recipe.Relax)
        {
            await work.RunAsync("relax", new SolidScripts(recipe).Relaxation(), cancellation);
            recipe = recipe with
            {
                Cell = Rounded(UnitCell.Read(InputFile.At(Path.Combine(folder, "lammps", "relaxed.data")), recipe.Cell.Masses)),
            };
            WriteCell();
        }

        var scripts = new SolidScripts(recipe);
        await work.RunAsync("stiffness", scripts.Stiffness(), cancellation);
        double[][] rows = work.Printed("stress.txt");
        double Voigt(int row, int column) => (rows[2 * column + 1][row] - rows[2 * column][row]) * Bar / (2 * SolidScripts.ProbeStrain);
        var stiffness = Elasticity.Of([.. Elasticity.Names.Select(name => Voigt(name[1] - '1', name[2] - '1'))]);
        if (!stiffness.IsStable())
            throw new InputException("The lattice is not stable with this potential. Check its type, 'constant' and 'elements'.");
        JsonFile.Write(
            Path.Combine(folder, Generator.Truth),
            new JsonObject
            {
                ["version"] = 1,
                ["cell"] = JsonFile.Parts(recipe.Cell.Size, 3),
                ["stiffness_gpa"] = JsonFile.List(Enumerable.Range(0, 6), row =>
                    JsonFile.List(Enumerable.Range(0, 6), column => Math.Round(Voigt(row, column) / 1e9, 3) + 0.0)
                ),
            }
        );

        if (recipe.Modes > 0)
            AtomicFile.WriteText(Path.Combine(folder, "solid.data"), SolidAtoms.Whole(recipe.Cell, recipe.Cells).DataFile());
        (string, string) Pulled(SolidTension test)
        {
            var atoms = SolidAtoms.Of(recipe.Cell, test);
            work.Write($"tension/{test.Name}.data", atoms.DataFile());
            return ($"tension/{test.Name}", scripts.Tension(test, atoms.Size));
        }

        double shear = stiffness.Mean().Mu * 1e-30 / UnitStyle.ElectronVolt;
        await work.SamplesAsync([.. recipe.Tension.Select(Pulled), .. scripts.StaticSamples(shear)], progress, cancellation);
        return stiffness;
    }

    /// <summary>Takes off the minimiser's noise, so that a cube stays one.</summary>
    private static UnitCell Rounded(UnitCell cell)
    {
        var size = cell.Size;
        return cell with
        {
            Size = Vector3D.Of(axis => Math.Round(Math.Abs(size[axis] / size.X - 1) < 1e-5 ? size.X : size[axis], 6)),
            Atoms = [.. cell.Atoms.Select(atom => (Vector3D.Of(axis => Math.Round(atom.At[axis], 8)), atom.Type))],
        };
    }
}
