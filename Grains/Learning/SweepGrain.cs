using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using Peridot.Contracts;
using Peridot.Grains.Runtime;

namespace Peridot.Grains.Learning;

[Reentrant, Pinned, GrainType("sweep")]
internal sealed class SweepGrain(LocalSilo silo, ILogger<SweepGrain> log) : WorkerGrain(silo), ISweepGrain
{
    private Task<bool>[]? fits;

    public async Task<int[]> RunAsync(string[] samples, int known)
    {
        // The dearest fits start first, so that cheap ones fill the end.
        var scheduler = SiloScheduler.Of(Attempt, Silo, GrainFactory, log);
        fits ??=
        [
            .. Experiment
                .Sweep.Pairs()
                .Index()
                .Reverse()
                .Select(pair => scheduler.RunAsync(where => FitAsync(samples, pair.Index, pair.Item, where)))
                .Reverse(),
        ];
        if (fits.Count(fit => fit.IsCompleted) <= known && known < fits.Length)
            await Task.WhenAny(fits.Where(fit => !fit.IsCompleted)).OrNotYetAsync();
        await Task.WhenAll(fits.Where(fit => fit.IsCompleted));
        return [.. Enumerable.Range(0, fits.Length).Where(number => fits[number].IsCompletedSuccessfully)];
    }

    private Task<bool> FitAsync(string[] samples, int number, (double HorizonRatio, int Order) pair, string where) =>
        LongCall.PollAsync(
            () =>
                GrainFactory
                    .GetGrain<IFitGrain>(Attempt.Key(CaseNumber, $"{number}", where))
                    .FitAsync(samples, pair.HorizonRatio, pair.Order),
            Attempt.Ended
        );
}
