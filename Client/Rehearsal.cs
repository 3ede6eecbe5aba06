using Peridot.Experiments;
using Peridot.Formats;
using Peridot.Numerics;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;
using Peridot.Numerics.Steppers;
using Peridot.Stages.Prediction;
using Peridot.Stages.Samples;
using Peridot.Storage;

namespace Peridot.Client;

/// <summary>
/// Takes a corner of a prediction through a step and a frame, and keeps nothing. A spare core can so have the runtime compile that code
/// while the silo starts, which saves a short run a fifth of its time.
/// </summary>
internal static class Rehearsal
{
    private const int Side = 24;

    /// <summary>Does nothing if the material must be learned first, or steps are solved for.</summary>
    public static void Run(Experiment experiment)
    {
        if (experiment is not { Samples: [], Prediction: { Stepping: Stepping.Explicit, Preload: false } })
            return;
        try
        {
            var problem = PredictionStage.ProblemOf(experiment, MaterialChoice.Of(experiment, [], null)!);
            var tile = new Tile(problem, problem.Grid.Box.Intersect(new NodeBox(0, 0, 2 * Side, Side, 0, Side / 3)));
            var peers = Peers.None(tile);
            var stepper = Stepper.Of(tile, Workers.One, peers);
            stepper.Advance();
            ExactSum.Pack(tile.Conditions.Forces());
            Totals.Sum([stepper.TotalsAsync().AsTask().Result]);
            TileOutput.WriteFrame(tile, null, Workers.One);
            FieldDigest.Part(tile, Workers.One);
        }
        catch (Exception error) when (error is InputException or NumericsException)
        {
            // The run meets the same fault, and reports it.
        }
    }
}
