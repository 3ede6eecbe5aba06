using Peridot.Experiments;
using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Materials;
using Peridot.Stages;
using Peridot.Stages.Learning;
using Peridot.Stages.Samples;

namespace Peridot.Storage;

/// <summary>
/// The finished pieces of one case. The cases of an experiment share a folder, and so the pieces that they have in common.
/// </summary>
/// <param name="results">The case's folder of results.</param>
/// <param name="earlier">The cases whose pieces the first release may have left here.</param>
internal sealed class Workspace(string folder, string results, Experiment experiment, int caseNumber, IReadOnlyList<Version1Keys> earlier)
{
    private readonly Keys keys = new(experiment, caseNumber);

    public string Results => results;

    public string SampleKey(int sample) => keys.Sample(sample);

    public Piece<SampleInfo> Sample(int sample) => Of(SampleForms.Info, keys.Sample(sample), (then, key) => then.Sample(key, sample));

    public Piece<FitResult> Fit(double horizonRatio, int order) =>
        Of(LearningForms.Fit, keys.Fit(horizonRatio, order), (then, key) => then.Fit(key, horizonRatio, order));

    public Piece<double[]> Trial(Material material) =>
        Of(LearningForms.Trial, keys.Trial(material), (then, key) => then.Trial(key, material));

    public Piece<double[]> Pull(int sample, Material material) => Of(LearningForms.Trial, keys.Pull(sample, material), (_, _) => null);

    public Piece<double[]> Member(Material material) => Of(LearningForms.Trial, keys.Prediction(material), (_, _) => null);

    public Piece<ReplayResult> Replay(int sample, Material material) =>
        Of(LearningForms.Replay, keys.Replay(sample, material), (then, key) => then.Replay(key, sample, material));

    /// <summary>A prediction goes on under the name that its fields bear.</summary>
    public StoredPrediction Prediction(Material material)
    {
        string key = keys.Prediction(material);
        string? owner = ResultFolder.OwnerOfFields(results);
        return new StoredPrediction(
            folder,
            results,
            owner is not null && earlier.Any(then => then.Prediction(key, material) == owner) ? owner : key
        );
    }

    /// <summary>Coarse-grains a sample into the store, unless it is there already.</summary>
    public SampleInfo Prepare(int sample, CancellationToken cancellation) => Sample(sample).Recall(() => CoarseGrain(sample, cancellation));

    public PreparedSample Load(int sample, CancellationToken cancellation)
    {
        var info = Prepare(sample, cancellation);
        var frames = Frames(sample).Find();
        if (frames is null)
        {
            CoarseGrain(sample, cancellation);
            frames = Frames(sample).Fetch();
        }

        return PreparedSample.Of(experiment.Samples[sample], info, [.. frames]);
    }

    private Piece<IEnumerable<CoarseFrame>> Frames(int sample) =>
        Of(SampleForms.Coarse, keys.Sample(sample), (then, key) => then.Sample(key, sample));

    private SampleInfo CoarseGrain(int sample, CancellationToken cancellation) =>
        new Coarsening(experiment.Samples[sample], cancellation).Run(frames => Frames(sample).Keep(frames));

    private Piece<T> Of<T>(StoredForm<T> form, string key, Func<Version1Keys, string, string?> former)
        where T : class
    {
        string PathOf(string name) => Path.Combine(folder, $"{form.Kind}-{name}");
        string? found = earlier.Select(then => former(then, key)).OfType<string>().Prepend(key).Select(PathOf).FirstOrDefault(File.Exists);
        return new Piece<T>(found ?? PathOf(key), form);
    }
}
