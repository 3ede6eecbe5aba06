using Peridot.Contracts;
using Peridot.Grains.Runtime;
using Peridot.Storage;

namespace Peridot.Grains.Coordination;

[GrainType("catalog")]
internal sealed class CatalogGrain([PersistentState("catalog")] IPersistentState<CatalogRecord> record, LocalSilo silo)
    : Grain,
        ICatalogGrain
{
    public async Task SubmitAsync(string id, string job)
    {
        var parsed = JobForm.Job.FromText(job);
        if (!record.State.Experiments.Contains(id))
        {
            await Task.Run(() => silo.Store.SaveJob(id, parsed));
            await SaveAsync([.. record.State.Experiments, id]);
        }

        await GrainFactory.GetGrain<IExperimentGrain>(id).StartAsync(parsed.Name);
    }

    public Task<string[]> ListAsync() => Task.FromResult<string[]>([.. record.State.Experiments]);

    public Task<SiloReport[]> SilosAsync() => SiloGrain.StatusesAsync(GrainFactory, silo, TimeSpan.FromSeconds(3));

    public async Task RemoveAsync(string id)
    {
        await GrainFactory.GetGrain<IExperimentGrain>(id).ForgetAsync();
        await Task.Run(() => silo.Store.Remove(id));
        await SaveAsync([.. record.State.Experiments.Where(other => other != id)]);
    }

    private async Task SaveAsync(List<string> experiments)
    {
        try
        {
            record.State.Experiments = experiments;
            await record.WriteStateAsync();
        }
        catch
        {
            DeactivateOnIdle();
            throw;
        }
    }
}
