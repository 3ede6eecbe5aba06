using Orleans.Concurrency;
using Peridot.Contracts;
using Peridot.Grains.Runtime;
using Peridot.Numerics.Damage;
using Peridot.Numerics.Materials;
using Peridot.Stages.Learning;
using Peridot.Stages.Prediction;

namespace Peridot.Grains.Learning;

[Reentrant, Pinned, GrainType("trial")]
internal sealed class TrialGrain(LocalSilo silo) : WorkerGrain(silo), ITrialGrain
{
    public async Task<double[]?> LossesAsync(Material material)
    {
        double[] Try() => DamageStage.Trial(Experiment, sample => Score(sample, material), material, Attempt.Ended);
        return await Once("loss", () => Work.Trial(material).Recall(Try)).OrNotYetAsync();
    }

    public async Task<double[]?> PullAsync(int sample, Material material)
    {
        double[] Try() => DamageStage.Pull(Score(sample, material), material, Attempt.Ended);
        return await Once("pull", () => Work.Pull(sample, material).Recall(Try)).OrNotYetAsync();
    }

    public async Task<double[]?> MemberAsync(Material material)
    {
        double[] Run() => Ensemble.Run(PredictionStage.ProblemOf(Experiment, material), Attempt.Ended);
        return await Once("member", () => Work.Member(material).Recall(Run)).OrNotYetAsync();
    }

    public async Task<bool> ReplayAsync(int sample, Material material)
    {
        ReplayResult Replay() =>
            ScoringStage.Score(Experiment.Samples[sample], Score(sample, material), material, Experiment.Stepping, Attempt.Ended);
        return await Once("replay", () => Work.Replay(sample, material).Recall(Replay)).OrNotYetAsync() is not null;
    }

    private FractureScore Score(int sample, Material material) =>
        Attempt.Share(("score", CaseNumber, sample), () =>
            SampleGrain.Load(Attempt, CaseNumber, sample).Score(Experiment.Score, material.Kernel.HorizonRatio)
        );
}
