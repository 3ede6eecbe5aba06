using Peridot.Experiments;

namespace Peridot.Stages;

/// <summary>
/// When the algorithm of each stage last changed. That is part of its key, so a corrected stage never finds an earlier result. A change
/// to one stage needs a line for every later one whose key holds its inputs rather than its result.
/// </summary>
internal static class Revisions
{
    private static readonly (Stage Stage, Edition Since, string Change)[] Changes =
    [
        (
            Stage.CoarseGraining,
            Edition.Second,
            "the plane and thickness of slabs and the search for cracks changed"
        ),
        (Stage.Kernel, Edition.Second, "the coarse-graining of its samples changed"),
        (Stage.Damage, Edition.Second, "driven edges no longer tear off, and s0 must be borne out by the data"),
        (Stage.Scoring, Edition.Second, "driven edges no longer tear off, and crack tips pass through holes"),
        (
            Stage.Prediction,
            Edition.Second,
            "loaded edges, reactions, peak forces, and implicit and static steps were corrected, and faces now touch"
        ),
    ];

    /// <summary>The number of the last edition up to this one that changed the stage.</summary>
    public static int Of(Stage stage, Edition edition) =>
        (int)
            Changes
                .Where(change => change.Stage == stage && change.Since <= edition)
                .Select(change => change.Since)
                .LastOrDefault(Edition.First);

    /// <summary>What has changed in a stage since an edition.</summary>
    public static string[] Since(Stage stage, Edition edition) =>
        [.. Changes.Where(change => change.Stage == stage && change.Since > edition).Select(change => change.Change)];
}
