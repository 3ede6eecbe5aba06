using Peridot.Formats.Vtk;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Views;
using Peridot.Stages.Prediction;

namespace Peridot.Storage;

/// <summary>All that one prediction keeps in a store and among the results.</summary>
internal sealed class StoredPrediction(string folder, string results, string key)
{
    public Piece<PredictionResult> Result { get; } = new(Path.Combine(folder, $"prediction-{key}"), PredictionForms.Result);

    public Checkpoints Checkpoints { get; } = new(Path.Combine(folder, $"checkpoints-{key}"));

    public Piece<Preview> Preview(int frame) => new(Path.Combine(folder, $"preview-{key}-{frame}"), PredictionForms.Preview);

    /// <summary>
    /// Gives the result if it is finished. Frames cannot be made from a later state, so if any up to there is missing, damaged or
    /// another prediction's, this one is made to start afresh.
    /// </summary>
    /// <param name="writeFields">Whether its fields are wanted.</param>
    /// <param name="thorough">Whether to read all of an unfinished prediction's fields, as those of a finished one always are.</param>
    /// <returns>Also whether work was lost.</returns>
    public (PredictionResult? Result, bool Lost) Open(Problem problem, bool writeFields, bool thorough)
    {
        var result = Result.Find();
        int? lastFrame = result?.Frames ?? Checkpoints.Latest()?.Step / problem.Schedule().StepsPerFrame;
        bool own = ResultFolder.OwnerOfFields(results) == key;
        if (
            lastFrame is { } last
            && PredictionStage.Previewed(problem).All(frame => frame > last || Preview(frame).Find() is not null)
            && (!writeFields || (own && new VtkSeries(results, problem.Grid).IsWhole(last, thorough || result is not null)))
        )
        {
            if (!writeFields)
                ResultFolder.ClaimFields(results, key);
            return (result, false);
        }

        Result.Discard();
        Checkpoints.DiscardAll();
        ResultFolder.ClaimFields(results, key);
        return (null, own && lastFrame is not null);
    }
}
