using Peridot.Formats;
using Peridot.Formats.Results;
using Peridot.Tests.Support;

namespace Peridot.Benchmarks;

/// <summary>The graphene model against LAMMPS's tension tests in tension/, none of which it was trained on.</summary>
internal static class Tension
{
    public static async Task RunAsync(double spacing)
    {
        using var folder = new Scratch();
        string model = folder["model.json"];
        ModelFile.Save(await Learner.LearnAsync(Repository.Example("graphene")), model);

        // A flaw of fewer than three spacings is not resolved.
        foreach (
            var test in Pulls.All.Where(test => test.Crack + test.EdgeCrack + test.Hole is var flaw && (flaw == 0 || flaw > 3 * spacing))
        )
        {
            var (strain, strength) = Pulls.Measured(test);
            var (predictedStrain, predicted) = await Pulls.PredictedAsync(model, test, spacing);
            Console.WriteLine(
                $"{test.Name}: {strength:F1} GPa at {100 * strain:F2} %; errors {predicted / strength - 1:+0 %;-0 %;0 %}, {predictedStrain / strain - 1:+0 %;-0 %;0 %}"
            );
        }
    }
}
