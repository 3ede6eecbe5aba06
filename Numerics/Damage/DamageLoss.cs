using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Damage;

/// <summary>The measures of how badly a damage criterion fits a training sample.</summary>
internal static class DamageLoss
{
    /// <summary>The displacement error plus the damage error of a prediction; infinite if it diverged.</summary>
    public static double OfPrediction(Replay replay, FractureScore score)
    {
        if (replay.Divergence is not null)
            return double.PositiveInfinity;
        if (score.Sample.IsFlawless)
            return OfStrength(replay, score.Sample);
        var (displacement, damage) = score.Of(replay.Frames);
        return displacement + damage;
    }

    /// <summary>
    /// The paper's loss: the residual ρü + Lu − b of the MD's own displacement, with the bonds that it would have broken,
    /// over a window of frames and the nodes inside a collar of 2δ. It is given relative to ρü − b.
    /// </summary>
    public static double OfResidual(FractureSample sample, Material material, int firstFrame, int lastFrame)
    {
        var grid = sample.Grid;
        var data = sample.Data;
        var tile = new Tile(new Problem(sample.Specimen(), material, sample.Thickness, data.FrameInterval, 1), grid.Box);
        int[] inner = data.Interior(2 * tile.Layout.Reach);
        if (inner.Length == 0)
            throw new NumericsException(
                "No node of the fracture sample lies 2δ from its edges, so it has no residual. Use a shorter horizon or a finer spacing."
            );
        int Slot(int node) => tile.Layout.Index(grid.Box.At(node));
        double residual = 0,
            scale = 0;
        for (int frame = 0; frame <= Math.Min(lastFrame, sample.LastFrame - 1); frame++)
        {
            foreach (var (node, displacement) in data.Frames[frame].Displacement.Index())
                tile.Current[Slot(node)] = displacement;
            tile.WrapGhosts(tile.Current);
            tile.Forces.Apply(Update.Acceleration(damage: true), tile.Current, tile.Previous, Workers.One);
            if (frame < Math.Max(1, firstFrame))
                continue;
            Vector3D[] load = data.Load(frame);
            foreach (int node in inner)
            {
                Vector3D unbalanced = material.Density * tile.Previous[Slot(node)] + load[node];
                residual = residual + unbalanced.Dot(unbalanced);
                scale = scale + load[node].Dot(load[node]);
            }
        }

        return Math.Sqrt(residual / scale);
    }

    /// <summary>
    /// Chance decides where a flawless sheet breaks, so only when it does is compared: by the stretch that the sheet holds.
    /// </summary>
    private static double OfStrength(Replay replay, FractureSample sample)
    {
        bool[] occupied = sample.Data.Occupied();
        double Held(Vector3D[] displacement) => SheetStretch.Median(sample.Grid, occupied, displacement);
        (double Model, double Truth)[] held =
        [
            .. replay.Frames.Zip(sample.Data.Frames, (model, truth) => (Held(model), Held(truth.Displacement))),
        ];
        return Math.Sqrt(held.Sum(pair => Math.Pow(pair.Model - pair.Truth, 2)) / held.Sum(pair => pair.Truth * pair.Truth));
    }
}
