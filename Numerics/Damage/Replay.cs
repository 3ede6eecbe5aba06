using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Solvers;
using Peridot.Numerics.Steppers;

namespace Peridot.Numerics.Damage;

/// <summary>A model's prediction of a fracture sample.</summary>
/// <param name="Frames">The displacement from the initial frame on, as far as the run got.</param>
/// <param name="Divergence">Why it stopped early, if it did.</param>
internal sealed record Replay(IReadOnlyList<Vector3D[]> Frames, string? Divergence)
{
    /// <summary>Runs on the calling thread.</summary>
    public static Replay Of(
        FractureSample sample,
        Material material,
        Stepping stepping,
        int lastFrame,
        CancellationToken cancellation = default
    )
    {
        if (sample.Test is not null)
            return TensionRig.Replay(sample, material, lastFrame, cancellation);
        var tile = new Tile(sample.Problem(material, stepping, lastFrame), sample.Grid.Box);
        var stepper = Stepper.Of(tile, Workers.One);
        List<Vector3D[]> frames = [tile.Displacement()];
        try
        {
            while (tile.Step < tile.Schedule.Steps)
            {
                cancellation.ThrowIfCancellationRequested();
                stepper.Advance();
                if (tile.Step % tile.Schedule.StepsPerFrame == 0)
                    frames.Add(tile.Displacement());
            }
        }
        catch (NumericsException error)
        {
            return new Replay(frames, error.Message);
        }

        return new Replay(frames, null);
    }
}
