using System.Runtime.CompilerServices;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Operator;

/// <summary>Classical elasticity in a solid, −div(C ∇u), by central differences of sixth order.</summary>
internal sealed class LocalStencil
{
    /// <summary>Richardson's weights of the differences over one, two and three cells.</summary>
    private static readonly double[] Weights = [1.5, -0.6, 0.1];

    private readonly (Offset Offset, Vector3D Bond, Symmetric Matrix)[] bonds;

    public LocalStencil(Elasticity stiffness, Vector3D spacing)
    {
        Symmetric[,] stresses = new Symmetric[3, 3];
        foreach (var (k, l, _) in new NodeBox(0, 0, 3, 3).Nodes())
            stresses[k, l] = stiffness.Stress(Symmetric.Outer(Vector3D.Along(k), Vector3D.Along(l)));
        Symmetric Matrix(Offset step)
        {
            int[] axes = [.. Enumerable.Range(0, 3).Where(axis => step[axis] != 0)];
            var (a, b) = (axes[0], axes[^1]);
            return step[a] * step[b] / ((a == b ? 2 : 4) * spacing[a] * spacing[b])
                * Symmetric.Of((i, k) => stresses[k, b][i, a] + stresses[k, a][i, b]);
        }

        bonds =
        [
            .. from step in new Family(1.5, 3).Bonds
            let matrix = Matrix(step)
            where matrix != default
            from cells in Enumerable.Range(1, Weights.Length)
            let offset = new Offset(cells * step.Across, cells * step.Up, cells * step.Deep)
            select (offset, offset.On(spacing), Weights[cells - 1] / (cells * cells) * matrix),
        ];
    }

    /// <summary>Neighbours beyond a free edge are left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector3D At(Grid grid, ReadOnlySpan<Vector3D> displacement, Node node)
    {
        Vector3D own = displacement[grid.Index(node)],
            sum = default;
        foreach (ref readonly var bond in bonds.AsSpan())
        {
            if (grid.Index(node + bond.Offset) is >= 0 and var neighbour)
                sum += bond.Matrix * (own - displacement[neighbour]);
        }

        return sum;
    }

    /// <summary>What it does to a plane wave.</summary>
    public Symmetric Symbol(Vector3D wave) =>
        bonds.Aggregate(default(Symmetric), (sum, bond) => sum + 2 * Math.Pow(Math.Sin(wave.Dot(bond.Bond) / 2), 2) * bond.Matrix);
}
