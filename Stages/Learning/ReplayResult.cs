using Peridot.Experiments;
using Peridot.Numerics.Damage;
using Peridot.Stages.Prediction;

namespace Peridot.Stages.Learning;

/// <summary>How well a model predicts one fracture sample.</summary>
/// <param name="Errors">Null if the prediction diverged, as are the other errors.</param>
/// <param name="Unbroken">Those of the same model with bonds that never break.</param>
/// <param name="Weaker">Those with s₀ 10 % lower.</param>
/// <param name="Stronger">Those with s₀ 10 % higher.</param>
/// <param name="AtomTip">How far the broken atomic bonds have run, in each frame.</param>
/// <param name="NodeTip">How far the predicted crack has.</param>
/// <param name="Films">The length of the displacement in the MD and in the prediction, then the damage in each.</param>
internal sealed record ReplayResult(
    string Name,
    Role Role,
    double Spacing,
    double? CriticalStretch,
    string? Divergence,
    FractureErrors? Errors,
    FractureErrors? Unbroken,
    FractureErrors? Weaker,
    FractureErrors? Stronger,
    double FrameInterval,
    double[] AtomTip,
    double[] NodeTip,
    Film[] Films
)
{
    /// <summary>Null unless the sample is a tension test.</summary>
    public TensionScore? Tension { get; init; }

    /// <summary>
    /// The mean distance between the two tips, over the frames after the first; null where there are no atoms to compare with.
    /// </summary>
    public double? TipError() =>
        NodeTip.Length > 1 && AtomTip.Length > 1 ? AtomTip.Zip(NodeTip, (a, b) => Math.Abs(a - b)).Skip(1).Average() : null;
}
