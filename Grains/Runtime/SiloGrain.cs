using Orleans.Concurrency;
using Peridot.Contracts;

namespace Peridot.Grains.Runtime;

[Reentrant, Pinned, GrainType("silo")]
internal sealed class SiloGrain(LocalSilo silo) : Grain, ISiloGrain
{
    private readonly System.Runtime.CompilerServices.ConditionalWeakTable<string[], ISampleGrain[]> references = [];

    public static ISiloGrain At(IGrainFactory grains, string address) => grains.GetGrain<ISiloGrain>(address);

    /// <summary>Of the active silos that answer in time.</summary>
    public static async Task<SiloReport[]> StatusesAsync(IGrainFactory grains, LocalSilo local, TimeSpan patience)
    {
        Task<SiloReport>[] calls = [.. local.Active().Select(address => At(grains, address).StatusAsync())];
        await ((Task)Task.WhenAll(calls))
            .WaitAsync(patience)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        return [.. calls.Where(call => call.IsCompletedSuccessfully).Select(call => call.Result)];
    }

    public Task<SiloReport> StatusAsync() => Task.FromResult(silo.Status());

    public Task<SiloReport> RenewAsync(string id, int attempt, SiloKind coordinator)
    {
        if (coordinator == SiloKind.Own)
            silo.Attempts.Renew(id, attempt);
        return StatusAsync();
    }

    public Task RetireAsync(string id, int attempt)
    {
        silo.Attempts.Retire(id, attempt);
        return Task.CompletedTask;
    }

    public Task<double[][]> EvaluateAsync(string[] samples, double horizonRatio, double[] coefficients) =>
        Task.WhenAll(
            references
                .GetValue(samples, keys => [.. keys.Select(key => GrainFactory.GetGrain<ISampleGrain>(key))])
                .Select(sample => sample.EvaluateAsync(horizonRatio, coefficients))
        );
}
