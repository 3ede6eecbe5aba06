using Orleans.Concurrency;
using Peridot.Contracts;
using Peridot.Grains.Runtime;
using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Learning;
using Peridot.Numerics.Materials;
using Peridot.Report;
using Peridot.Stages.Samples;
using Peridot.Storage;

namespace Peridot.Grains.Learning;

[Reentrant, Pinned, GrainType("sample")]
internal sealed class SampleGrain(LocalSilo silo) : WorkerGrain(silo), ISampleGrain
{
    private readonly Dictionary<double, Task<ResidualGram>> grams = [];

    /// <summary>A sample is read once per silo, for its own grain, all trials and all cases.</summary>
    public static PreparedSample Load(Attempt attempt, int caseNumber, int sample)
    {
        var work = attempt.WorkOf(caseNumber);
        var shared = attempt.Share(("sample", work.SampleKey(sample)), () => work.Load(sample, attempt.Ended));
        return shared with { Spec = attempt.Cases[caseNumber].Experiment.Samples[sample] };
    }

    public Task<bool> PrepareAsync() =>
        Once("prepare", () =>
            {
                Work.Prepare(Whole(Part), Attempt.Ended);
                if (Experiment.Export is { } format)
                    FieldExport.Write(Path.Combine(Work.Results, ResultFolder.Coarse), Whole(Part), Sample(), format);
                return true;
            })
            .OrNotYetAsync();

    public async Task<double[]?> GramAsync(double horizonRatio) => (await Gram(horizonRatio).OrNotYetAsync())?.Pack();

    public async Task<double[]> EvaluateAsync(double horizonRatio, double[] coefficients) =>
        (await Gram(horizonRatio)).Evaluate(coefficients).Packed();

    public Task<ValidationReply?> ValidateAsync(LearnedKernel kernel) =>
        Validate((kernel.Kernel.HorizonRatio, kernel.Kernel.Order), data => Validation.Of(data, kernel));

    public Task<ValidationReply?> ValidateFormAsync(Material material) => Validate("form", data => Validation.OfForm(data, material));

    private PreparedSample Sample() => Load(Attempt, CaseNumber, Whole(Part));

    private Task<ResidualGram> Gram(double horizonRatio) =>
        grams.TryGetValue(horizonRatio, out var gram)
            ? gram
            : grams[horizonRatio] = Silo.Compute.Run(() => Sample().Gram(horizonRatio, Experiment.Sweep), Attempt.Ended);

    private Task<ValidationReply?> Validate(object name, Func<CoarseSample, ValidationErrors> validate) =>
        Once(name, () => new ValidationReply(validate(Sample().Data))).OrNotYetAsync();
}
