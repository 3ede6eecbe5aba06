using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Damage;

/// <summary>Relative L2 errors over the free nodes, averaged over the frames after the first.</summary>
internal readonly record struct FractureErrors(double Displacement, double Damage);

/// <summary>Compares predictions with one fracture sample.</summary>
internal sealed class FractureScore(FractureSample sample, ScoreSettings settings)
{
    private readonly DamageYardstick yardstick = new(sample.Specimen(), settings);
    private readonly int[] free = sample.FreeNodes();

    public FractureSample Sample => sample;

    /// <summary>φ in each frame of a series.</summary>
    public IEnumerable<double[]> Damage(IEnumerable<Vector3D[]> frames) => frames.Select(yardstick.Fresh().Next);

    /// <param name="predicted">The displacement in each frame from the initial one on. It may stop before the sample does.</param>
    public FractureErrors Of(IEnumerable<Vector3D[]> predicted)
    {
        DamageYardstick ofModel = yardstick.Fresh(),
            ofTruth = yardstick.Fresh();
        List<double> displacementErrors = [],
            damageErrors = [];
        foreach (var (frame, model) in predicted.Index())
        {
            Vector3D[] truth = sample.Data.Frames[frame].Displacement;
            double[] modelDamage = ofModel.Next(model),
                trueDamage = ofTruth.Next(truth);
            if (frame == 0)
                continue;
            Add(
                displacementErrors,
                node => (model[node] - truth[node]).Dot(model[node] - truth[node]),
                node => truth[node].Dot(truth[node])
            );
            Add(damageErrors, node => Math.Pow(modelDamage[node] - trueDamage[node], 2), node => trueDamage[node] * trueDamage[node]);
        }

        return new FractureErrors(displacementErrors.DefaultIfEmpty().Average(), damageErrors.DefaultIfEmpty().Average());
    }

    /// <summary>A frame in which the truth is zero everywhere has no relative error.</summary>
    private void Add(List<double> errors, Func<int, double> errorSquare, Func<int, double> truthSquare)
    {
        double truth = free.Sum(truthSquare);
        if (truth > 0)
            errors.Add(Math.Sqrt(free.Sum(errorSquare) / truth));
    }
}
