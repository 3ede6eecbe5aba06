using System.Runtime.CompilerServices;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Operator;

/// <summary>
/// The two halves of the linear peridynamic solid on intact material, L = μ Γ + (λ − μ) ΦᵀΦ, for bonds that each hold
/// a share φ = K W |ξ|² / m. With the linear stretch s = ξ·(uⱼ − uᵢ)/|ξ|², the dilatation is θ = Φu = C₁ Σ φ s, and
/// Γu = −C₂ Σ φ s ξ/|ξ|². C₁ and C₂ are 2 and 16 in a sheet, and 3 and 30 in a solid.
/// </summary>
/// <remarks>
/// In a solid, Γ has a local part that makes it exactly isotropic for long waves. Otherwise the shape of the kernel could pass for a
/// cubic crystal that lies along the grid.
/// </remarks>
internal sealed class LpsStencil
{
    /// <summary>Each with φ/|ξ|², and with the vector that takes the place of ξ in θ. In oblong cells of a solid the two differ.</summary>
    private readonly (Offset Offset, Vector3D Bond, double Weight, Vector3D Divergent)[] bonds;
    private readonly LocalStencil? evening;
    private readonly int dimensions;

    public LpsStencil(IReadOnlyList<Offset> offsets, IReadOnlyList<double> shares, Vector3D spacing)
    {
        dimensions = spacing.Z > 0 ? 3 : 2;
        bonds =
        [
            .. from one in offsets.Zip(shares)
            where one.Second != 0
            let bond = one.First.On(spacing)
            select (
                one.First,
                bond,
                one.Second / bond.Dot(bond),
                dimensions == 2 ? bond : bond.Dot(bond) / one.First.Square * Vector3D.Of(axis => one.First[axis] / spacing[axis])
            ),
        ];
        if (dimensions == 2)
            return;
        var moments = bonds.Aggregate(default(Symmetric), (sum, one) =>
            sum + SpringFactor(3) * one.Weight / one.Bond.Dot(one.Bond) * Symmetric.Outer(one.Bond.Times(one.Bond))
        );
        var mixed = new Vector3D(moments.YZ, moments.XZ, moments.XY);
        evening = new LocalStencil(
            Elasticity.Of(new Moduli(shares.Sum(), shares.Sum())).Plus(-1, new(moments.Diagonal(), mixed, mixed)),
            spacing
        );
    }

    /// <summary>C₂/2, by which a bond's stiffness is w = C₂ μ φ/2.</summary>
    public static int SpringFactor(int dimensions) => dimensions * (dimensions + 2);

    public static LpsStencil Of(BernsteinKernel kernel, Vector3D spacing) =>
        new(kernel.Family().Bonds, BondShares(kernel, spacing), spacing);

    /// <summary>φ for each bond of the kernel's family.</summary>
    public static double[] BondShares(BernsteinKernel kernel, Vector3D spacing)
    {
        var family = kernel.Family();
        double[][] basis = ShellBasis.Shares(family, spacing);
        double[] shells = kernel.ShellShares();
        return [.. family.Bonds.Select((_, b) => shells.Select((share, shell) => share * basis[shell][b]).Sum())];
    }

    /// <summary>θ and Γu at a node. Neighbours beyond a free edge are left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Dilatation, Vector3D BondTerm) At(Grid grid, ReadOnlySpan<Vector3D> displacement, Node node)
    {
        Vector3D own = displacement[grid.Index(node)],
            sum = default;
        double dilatation = 0;
        foreach (ref readonly var one in bonds.AsSpan())
        {
            int neighbour = grid.Index(node + one.Offset);
            if (neighbour < 0)
                continue;
            var change = displacement[neighbour] - own;
            dilatation += one.Weight * one.Divergent.Dot(change);
            sum += one.Weight * one.Bond.Dot(change) / one.Bond.Dot(one.Bond) * one.Bond;
        }

        return (dimensions * dilatation, -2 * SpringFactor(dimensions) * sum + (evening?.At(grid, displacement, node) ?? default));
    }

    /// <summary>Φᵀθ at a node: minus the nonlocal gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector3D Pressure(Grid grid, ReadOnlySpan<double> dilatation, Node node)
    {
        Vector3D sum = default;
        foreach (ref readonly var one in bonds.AsSpan())
        {
            int neighbour = grid.Index(node + one.Offset);
            if (neighbour >= 0)
                sum += one.Weight * dilatation[neighbour] * one.Divergent;
        }

        return -dimensions * sum;
    }

    /// <summary>Lu at every node. It is meaningful at nodes 2δ or more from a free edge.</summary>
    public Vector3D[] Apply(Grid grid, Moduli moduli, ReadOnlySpan<Vector3D> displacement)
    {
        var dilatation = new double[grid.Count];
        var result = new Vector3D[grid.Count];
        for (int node = 0; node < result.Length; node++)
            (dilatation[node], result[node]) = At(grid, displacement, grid.Box.At(node));
        for (int node = 0; node < result.Length; node++)
            result[node] = moduli.Mu * result[node] + (moduli.Lambda - moduli.Mu) * Pressure(grid, dilatation, grid.Box.At(node));
        return result;
    }

    /// <summary>What Γ and Φ do to a plane wave. Φ's factor i is left out.</summary>
    public (Symmetric Gamma, Vector3D Phi) Symbols(Vector3D wave)
    {
        var gamma = evening?.Symbol(wave) ?? default;
        Vector3D phi = default;
        foreach (var (_, bond, weight, divergent) in bonds)
        {
            var (sine, cosine) = Math.SinCos(wave.Dot(bond) / 2);
            gamma += 4 * SpringFactor(dimensions) * weight * sine * sine / bond.Dot(bond) * Symmetric.Outer(bond);
            phi += 2 * dimensions * weight * sine * cosine * divergent;
        }

        return (gamma, phi);
    }

    /// <summary>What L does to a plane wave; its eigenvalues are ρω².</summary>
    public Symmetric Symbol(Moduli moduli, Vector3D wave)
    {
        var (gamma, phi) = Symbols(wave);
        return moduli.Mu * gamma + (moduli.Lambda - moduli.Mu) * Symmetric.Outer(phi);
    }
}
