using System.Runtime.CompilerServices;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Damage;

/// <summary>The constants with which damage is scored. They are fixed, so that a model cannot move its own yardstick.</summary>
internal sealed record ScoreSettings(Softening Softening, double HorizonRatio);

/// <summary>The paper's damage field φ = 1 − Σγ/Σ1, read from a series of displacements, whether predicted or measured.</summary>
internal sealed class DamageYardstick
{
    private readonly Softening softening;
    private readonly (int First, int Second, Vector3D Bond)[] bonds;
    private readonly int[] families;
    private readonly double[] greatest;
    private readonly double[] strengths;

    public DamageYardstick(Specimen specimen, ScoreSettings settings)
    {
        var grid = specimen.Grid;
        Offset[] half = [.. new Family(settings.HorizonRatio, grid.Dimensions).Bonds.Where((_, b) => b % 2 == 0)];
        List<(int, int, Vector3D)> joined = [];
        families = new int[grid.Count];
        foreach (var node in grid.Box.Nodes().Where(specimen.Holds))
        {
            var near = specimen.Around(node, (settings.HorizonRatio + 1) * grid.Spacing.Length());
            foreach (var offset in half)
            {
                if (!specimen.Holds(node + offset))
                    continue;
                int first = grid.Index(node),
                    second = grid.Index(node + offset);
                families[first]++;
                families[second]++;
                if (near?.CrackSeparates(node, offset) != true)
                    joined.Add((first, second, offset.On(grid.Spacing)));
            }
        }

        softening = settings.Softening;
        bonds = [.. joined];
        greatest = new double[bonds.Length];
        strengths = new double[bonds.Length];
    }

    private DamageYardstick(DamageYardstick other)
    {
        softening = other.softening;
        bonds = other.bonds;
        families = other.families;
        greatest = new double[bonds.Length];
        strengths = new double[bonds.Length];
    }

    /// <summary>A yardstick for the same specimen that has seen no frame.</summary>
    public DamageYardstick Fresh() => new(this);

    /// <summary>φ at every node after one more frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Next(Vector3D[] displacement)
    {
        var damage = new double[families.Length];
        for (int b = 0; b < bonds.Length; b++)
        {
            var (first, second, before) = bonds[b];
            Vector3D after = before + displacement[second] - displacement[first];
            if (after.Dot(after) > greatest[b])
            {
                greatest[b] = after.Dot(after);
                strengths[b] = softening.Tanh(Math.Sqrt(after.Dot(after) / before.Dot(before)) - 1);
            }

            damage[first] += strengths[b];
            damage[second] += strengths[b];
        }

        for (int node = 0; node < damage.Length; node++)
            damage[node] = families[node] > 0 ? 1 - damage[node] / families[node] : 0;
        return damage;
    }
}
