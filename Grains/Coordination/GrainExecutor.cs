using Peridot.Contracts;
using Peridot.Experiments;
using Peridot.Grains.Prediction;
using Peridot.Grains.Runtime;
using Peridot.Numerics.Learning;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Solvers;
using Peridot.Stages;
using Peridot.Stages.Learning;
using Peridot.Stages.Prediction;
using Peridot.Stages.Samples;
using Peridot.Storage;

namespace Peridot.Grains.Coordination;

/// <summary>Farms one case's work out to grains on all silos, and reads their results from the store.</summary>
internal sealed class GrainExecutor(Coordinator coordinator, int caseNumber) : IExecutor
{
    private readonly Attempt attempt = coordinator.Attempt;
    private readonly SiloScheduler scheduler = coordinator.Scheduler;

    /// <summary>The key of every sample's grain, which stays on the silo that coarse-grained it.</summary>
    private string[] samples = [];
    private int trials;

    private Experiment Experiment => attempt.Cases[caseNumber].Experiment;

    private Workspace Work => attempt.WorkOf(caseNumber);

    public async Task CoarseGrainAsync(Action<int, SampleInfo> finished)
    {
        var silos = await scheduler.ReadyAsync();
        string[] homes = SiloScheduler.Share(silos, Experiment.Samples.Count);
        samples = [.. homes.Select((silo, sample) => attempt.Key(caseNumber, $"{sample}", silo))];
        async Task<bool> PrepareAsync(SiloReport silo)
        {
            // Fracture samples have the most frames, so they go first.
            await Parallel.ForEachAsync(
                Enumerable
                    .Range(0, homes.Length)
                    .Where(k => homes[k] == silo.Address)
                    .OrderByDescending(k => Experiment.Samples[k].Fractures),
                new ParallelOptions { MaxDegreeOfParallelism = SiloScheduler.SlotsPerThread * silo.Threads },
                async (sample, _) =>
                {
                    await LongCall.PollAsync(Sample(sample).PrepareAsync, attempt.Ended);
                    finished(sample, Work.Sample(sample).Fetch());
                }
            );
            return true;
        }

        await Tasks.AllOrFirstFailureAsync(silos.Select(PrepareAsync));
    }

    public async Task FitAsync(Action<int, FitResult> finished)
    {
        var pairs = Experiment.Sweep.Pairs();
        var sweep = coordinator.Grains.GetGrain<ISweepGrain>(attempt.Key(caseNumber, "sweep", coordinator.Silo.Address));
        HashSet<int> known = [];
        while (known.Count < pairs.Length)
        {
            foreach (int pair in (await sweep.RunAsync(samples, known.Count).WaitAsync(attempt.Ended)).Where(known.Add))
                finished(pair, Work.Fit(pairs[pair].HorizonRatio, pairs[pair].Order).Fetch());
        }
    }

    public async Task<ValidationErrors> ValidateFormAsync(int sample, Material material) =>
        (await LongCall.PollAsync(() => Sample(sample).ValidateFormAsync(material), attempt.Ended)).Errors;

    public async Task<double[]> LossesAsync(Material material) => (await TrialAsync(trial => trial.LossesAsync(material)))!;

    public async Task<double[]> PullAsync(int sample, Material material) => (await TrialAsync(trial => trial.PullAsync(sample, material)))!;

    public async Task<ReplayResult> ScoreAsync(int sample, Material material)
    {
        await TrialAsync(trial => trial.ReplayAsync(sample, material));
        return Work.Replay(sample, material).Fetch();
    }

    public Task<(PredictionResult Result, Footage Footage)> PredictAsync(Material material, Action<double> progress) =>
        new PredictionRun(coordinator, caseNumber, material, progress).RunAsync();

    public async Task<double[]> MemberAsync(Material material) => (await TrialAsync(trial => trial.MemberAsync(material)))!;

    public Task<T> ComputeAsync<T>(Func<CancellationToken, T> work) =>
        coordinator.Silo.Compute.Run(() => work(attempt.Ended), attempt.Ended);

    private ISampleGrain Sample(int sample) => coordinator.Grains.GetGrain<ISampleGrain>(samples[sample]);

    private Task<T> TrialAsync<T>(Func<ITrialGrain, Task<T?>> ask)
    {
        string name = $"{Interlocked.Increment(ref trials)}";
        return scheduler.RunAsync(silo =>
            LongCall.PollAsync(() => ask(coordinator.Grains.GetGrain<ITrialGrain>(attempt.Key(caseNumber, name, silo))), attempt.Ended)
        );
    }
}
