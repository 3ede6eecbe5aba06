using Peridot.Numerics.Geometry;

namespace Peridot.Stages.Prediction;

/// <summary>One quantity over a rectangle, frame by frame, in SI units and small enough for a report. NaN is no material.</summary>
internal sealed record Film(int Columns, int Rows, Vector3D Corner, Vector3D Size, double[] Times, float[][] Frames)
{
    /// <summary>The axes along its columns and its rows.</summary>
    public string Plane { get; init; } = "xy";

    /// <summary>At most so many intervals' worth of frames, evenly spread, the first and the last among them.</summary>
    public static int[] Shown(int lastFrame, int intervals) =>
        [.. Enumerable.Range(0, intervals + 1).Select(k => (int)((long)k * lastFrame / intervals)).Distinct()];
}
