using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using Peridot.Contracts;
using Peridot.Experiments;
using Peridot.Grains.Runtime;
using Peridot.Numerics.Learning;
using Peridot.Numerics.Solvers;
using Peridot.Stages.Learning;

namespace Peridot.Grains.Learning;

[Reentrant, Pinned, GrainType("fit")]
internal sealed class FitGrain(LocalSilo silo, IGrainFactory grains, ILogger<FitGrain> log) : WorkerGrain(silo), IFitGrain
{
    public async Task<bool> FitAsync(string[] samples, double horizonRatio, int order) =>
        await OnceAsync("fit", () => Work.Fit(horizonRatio, order).RecallAsync(() => LearnAsync(samples, horizonRatio, order)))
            .OrNotYetAsync()
            is not null;

    private async Task<FitResult> LearnAsync(string[] samples, double horizonRatio, int order)
    {
        string[] training = [.. Experiment.With(Role.Train).Select(sample => samples[sample])];
        var total = await Attempt.Share(("gram", CaseNumber, horizonRatio), async () =>
            ResidualGram.Sum([
                .. (await AskAsync(training, sample => sample.GramAsync(horizonRatio))).Select(ResidualGram.Unpack),
            ])
        );

        // Samples of one silo follow each other, so joining the batches keeps the samples' order, and with it every bit of the sum.
        (ISiloGrain Silo, string[] Samples)[] batches =
        [
            .. training.GroupBy(PinnedPlacement.SiloOf).Select(batch => (SiloGrain.At(grains, batch.Key), batch.ToArray())),
        ];
        async Task<LossAndGradient> LossAsync(double[] coefficients)
        {
            Attempt.Ended.ThrowIfCancellationRequested();
            var parts = await Task.WhenAll(batches.Select(batch => batch.Silo.EvaluateAsync(batch.Samples, horizonRatio, coefficients)));
            return LossAndGradient.Sum(parts.SelectMany(part => part));
        }

        async Task<ValidationErrors[]> ValidateAsync(LearnedKernel kernel)
        {
            var replies = await AskAsync(Experiment.ValidationSamples().Select(k => samples[k]), sample => sample.ValidateAsync(kernel));
            return [.. replies.Select(reply => reply.Errors)];
        }

        var fit = await KernelStage.FitAsync(horizonRatio, order, Experiment.Sweep.Optimiser, total, LossAsync, ValidateAsync);
        log.LogInformation(
            "Experiment {Experiment}: {Grain} fitted δ/h = {HorizonRatio}, P = {Order}",
            Attempt.Id,
            this.GetGrainId().ToString(),
            horizonRatio,
            order
        );
        return fit;
    }

    private Task<T[]> AskAsync<T>(IEnumerable<string> samples, Func<ISampleGrain, Task<T?>> ask) =>
        Tasks.AllOrFirstFailureAsync(
            samples.Select(key => LongCall.PollAsync(() => ask(grains.GetGrain<ISampleGrain>(key)), Attempt.Ended))
        );
}
