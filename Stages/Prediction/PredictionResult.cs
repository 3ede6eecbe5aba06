using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;

namespace Peridot.Stages.Prediction;

/// <summary>The totals of the whole body at one step.</summary>
/// <param name="Before">The part of that step which is still to come.</param>
/// <param name="Interpolated">Whether only the forces were measured, and all else lies between the rows on either side.</param>
internal sealed record HistoryRow(int Step, Totals Totals, double Before = 0, bool Interpolated = false)
{
    /// <summary>The time, in steps.</summary>
    public double Steps => Step - Before;
}

/// <summary>The step at which one condition's force was greatest so far, with the forces of all.</summary>
internal sealed record Peak(int Step, Vector3D[] Forces);

/// <summary>A prediction, finished or stopped by divergence.</summary>
/// <param name="Frames">How many frames were written after the initial one.</param>
/// <param name="Digest">Of the final displacement; null if the run diverged.</param>
internal sealed record PredictionResult(
    Schedule Schedule,
    double? CriticalStretch,
    IReadOnlyList<HistoryRow> History,
    int Frames,
    string? Digest,
    string? Divergence
);
