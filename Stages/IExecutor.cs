using Peridot.Numerics.Learning;
using Peridot.Numerics.Materials;
using Peridot.Stages.Learning;
using Peridot.Stages.Prediction;
using Peridot.Stages.Samples;

namespace Peridot.Stages;

/// <summary>Does the pieces of one case's <see cref="Plan"/>: in this process, or on grains. Several may be asked for at once.</summary>
internal interface IExecutor
{
    /// <param name="finished">Is told of each sample, by its number.</param>
    Task CoarseGrainAsync(Action<int, SampleInfo> finished);

    /// <param name="finished">Is told of each fit, by its place among the sweep's pairs.</param>
    Task FitAsync(Action<int, FitResult> finished);

    /// <summary>The errors of a material's stable form on one sample.</summary>
    Task<ValidationErrors> ValidateFormAsync(int sample, Material material);

    /// <summary>A <see cref="DamageStage.Trial"/>.</summary>
    Task<double[]> LossesAsync(Material material);

    /// <summary>A <see cref="DamageStage.Pull"/>.</summary>
    Task<double[]> PullAsync(int sample, Material material);

    Task<ReplayResult> ScoreAsync(int sample, Material material);

    /// <param name="progress">Is told what part of the steps is done.</param>
    Task<(PredictionResult Result, Footage Footage)> PredictAsync(Material material, Action<double> progress);

    /// <summary>An <see cref="Ensemble.Run"/> of the prediction.</summary>
    Task<double[]> MemberAsync(Material material);

    /// <summary>Runs a calculation of the plan's own where it holds up no messages.</summary>
    Task<T> ComputeAsync<T>(Func<CancellationToken, T> work);
}
