using Peridot.Numerics.Learning;
using Peridot.Numerics.Materials;

namespace Peridot.Contracts;

/// <summary>
/// A grain that does one part of one attempt at an experiment, on the silo that its key names. It holds nothing that the
/// store cannot give again. No call lasts long: work that takes time answers false or null after a moment, goes on
/// meanwhile, and is asked again. So a lost message always shows as a timeout, however long the work.
/// </summary>
internal interface IWorkerGrain : IGrainWithStringKey;

/// <summary>One silo, as its coordinators see it. The key is its address.</summary>
[Alias("silo")]
internal interface ISiloGrain : IGrainWithStringKey
{
    Task<SiloReport> StatusAsync();

    /// <summary>Keeps an attempt's work on this silo alive for another while, and ends that of earlier attempts.</summary>
    /// <param name="coordinator">A silo of another kind only answers. A coordinator of release 0.1.0 lacks it, and is refused.</param>
    Task<SiloReport> RenewAsync(string id, int attempt, SiloKind coordinator);

    /// <summary>Ends the work of this attempt and of earlier ones.</summary>
    Task RetireAsync(string id, int attempt);

    /// <summary>Asks several sample grains of this silo for their <see cref="ISampleGrain.EvaluateAsync"/>, in one message.</summary>
    [return: Immutable]
    Task<double[][]> EvaluateAsync([Immutable] string[] samples, double horizonRatio, [Immutable] double[] coefficients);
}

/// <summary>One sample: its coarse fields and its part of every loss.</summary>
[Alias("sample")]
internal interface ISampleGrain : IWorkerGrain
{
    /// <summary>Coarse-grains the sample into the store, and exports it if that is asked for.</summary>
    Task<bool> PrepareAsync();

    [return: Immutable]
    Task<double[]?> GramAsync(double horizonRatio);

    /// <summary>The gradient of this sample's loss in the operator's coefficients, and then the loss.</summary>
    [return: Immutable]
    Task<double[]> EvaluateAsync(double horizonRatio, [Immutable] double[] coefficients);

    Task<ValidationReply?> ValidateAsync([Immutable] LearnedKernel kernel);

    /// <summary>The same for a material's stable form. The errors are NaN unless the sample is periodic.</summary>
    Task<ValidationReply?> ValidateFormAsync([Immutable] Material material);
}

[GenerateSerializer, Immutable]
internal sealed record ValidationReply(ValidationErrors Errors);

/// <summary>Starts a fit for every (δ, P), on whichever silo has room.</summary>
[Alias("sweep")]
internal interface ISweepGrain : IWorkerGrain
{
    /// <summary>The numbers of the fits that are in the store, once there are more than the caller knows of, or after a moment.</summary>
    /// <param name="samples">The key of every sample's grain.</param>
    Task<int[]> RunAsync([Immutable] string[] samples, int known);
}

/// <summary>Learns the kernel of one (δ, P) into the store. Each iteration it gathers loss and gradient from the sample grains.</summary>
[Alias("fit")]
internal interface IFitGrain : IWorkerGrain
{
    Task<bool> FitAsync([Immutable] string[] samples, double horizonRatio, int order);
}

/// <summary>Makes small predictions with one material, each on one thread.</summary>
[Alias("trial")]
internal interface ITrialGrain : IWorkerGrain
{
    /// <summary>The loss of the material's damage criterion on each training sample.</summary>
    Task<double[]?> LossesAsync([Immutable] Material material);

    /// <summary>How the material answers one tension test.</summary>
    Task<double[]?> PullAsync(int sample, [Immutable] Material material);

    /// <summary>Runs the prediction as one member of an ensemble.</summary>
    Task<double[]?> MemberAsync([Immutable] Material material);

    /// <summary>Scores the prediction of one sample into the store.</summary>
    Task<bool> ReplayAsync(int sample, [Immutable] Material material);
}
