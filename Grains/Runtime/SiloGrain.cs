using Orleans.Concurrency;
using Peridot.Contracts;

namespace Peridot.Grains.Runtime;

[Reentrant, Pinned, GrainType("silo")]
internal sealed class SiloGrain(LocalSilo silo) : Grain, ISiloGrain
{
    private readonly System.Runtime.CompilerServices.ConditionalWeakTable<string[], ISampleGrain[]> references = [];

    public static ISiloGrain At(IGrainFactory grains, string address) => grains.GetGrain<ISiloGrain>(address);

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
