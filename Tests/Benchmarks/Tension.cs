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
            Compare(test.Name, Pulls.Measured(test), await Pulls.PredictedAsync(model, test, spacing));
    }

    /// <summary>The same for silicon and the tests in silicon/.</summary>
    /// <param name="model">Null to learn the example's.</param>
    public static async Task SiliconAsync(double spacing, string? model)
    {
        using var folder = new Scratch();
        if (model is null)
            ModelFile.Save(await Learner.LearnAsync(Repository.Example("silicon")), model = folder["model.json"]);
        foreach (var test in SolidPulls.Recipe.Tension.Where(test => test.Crack + test.EdgeCrack + test.Penny > 3 * spacing))
            Compare(test.Name, SolidPulls.Measured(test), await SolidPulls.PredictedAsync(Path.GetFullPath(model), test, spacing));
    }

    private static void Compare(string name, (double Strain, double Stress) measured, (double Strain, double Stress) predicted) =>
        Console.WriteLine(
            $"{name}: {measured.Stress:F1} GPa at {100 * measured.Strain:F2} %; errors {predicted.Stress / measured.Stress - 1:+0 %;-0 %;0 %}, {predicted.Strain / measured.Strain - 1:+0 %;-0 %;0 %}"
        );
}
