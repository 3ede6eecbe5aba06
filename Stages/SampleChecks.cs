using Peridot.Experiments;
using Peridot.Formats;
using Peridot.Formats.CoarseFields;
using Peridot.Formats.Md;
using Peridot.Numerics;
using Peridot.Numerics.Geometry;
using Peridot.Stages.Samples;

namespace Peridot.Stages;

/// <summary>Reads samples only to see whether they can be used.</summary>
internal static class SampleChecks
{
    /// <summary>Coarse-grains a sample, and keeps none of its frames.</summary>
    public static SampleInfo Describe(SampleSpec sample, CancellationToken cancellation) =>
        new Coarsening(sample, cancellation).Run(frames => _ = frames.Count());

    /// <summary>Enough to find a wrong column, reference or unit before a large upload.</summary>
    public static bool ReadFirstFrame(SampleSpec sample)
    {
        if (sample.Fields is not null)
            return new FieldReader(sample.Fields!, sample.Units, sample.Periodic, sample.Dimensions).Frames().Any();
        using var run = new SheetRun(sample, Axes.None, new Warnings());
        return true;
    }

    /// <summary>Does something to each distinct sample, by its key, and reports the problems of all together.</summary>
    public static Dictionary<string, T> Every<T>(IReadOnlyList<Case> cases, Func<SampleSpec, T> read)
    {
        SampleSpec[] samples = [.. cases.SelectMany(one => one.Experiment.Samples).DistinctBy(sample => KeyForms.Name(sample))];
        var results = new T[samples.Length];
        var problems = new Exception?[samples.Length];
        Parallel.For(0, samples.Length, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, k =>
        {
            try
            {
                results[k] = read(samples[k]);
            }
            catch (Exception error) when (error is InputException or NumericsException or OperationCanceledException)
            {
                problems[k] = error is NumericsException ? new InputException($"{samples[k].File.Name}: {error.Message}") : error;
            }
        });
        if (problems.OfType<OperationCanceledException>().FirstOrDefault() is { } interrupted)
            throw interrupted;

        // The same fault in seventy files is one problem.
        string[] distinct =
        [
            .. problems
                .OfType<InputException>()
                .Select(problem => problem.Message)
                .DistinctBy(message => message.Split(": ", 2)[^1])
                .Take(20),
        ];
        return distinct.Length == 0
            ? samples.Select(sample => KeyForms.Name(sample)).Zip(results).ToDictionary()
            : throw new InputException(string.Join('\n', distinct));
    }
}
