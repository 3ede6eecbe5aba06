using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Laws;

/// <summary>Bonds as You et al. print them, with the forces of <see cref="PaperForces"/>.</summary>
internal sealed class PaperLaw(Material material, Vector3D spacing) : BondLaw(KernelBonds(material, spacing), spacing)
{
    public override bool IsSymmetric => false;

    public override double RelativeCost => 50;

    public override string Instability =>
        Stencil.Stiffness.Any(stiffness => stiffness < 0)
            ? "the paper's formulation with a kernel that changes sign. Use the default formulation, or a kernel of lower order"
            : "the paper's formulation, whose operator can gain energy at free surfaces. Use the default formulation";

    public override Stiffening? SurfaceStiffening() => null;

    public override BondForces Forces<T>(TileLayout layout, BondTable bonds, NodeArray inverseDensity, bool plain) =>
        new PaperForces(layout, bonds, inverseDensity, Stencil, material);

    public override BondForces? MeanForces<T>(TileLayout layout, BondTable bonds, NodeArray inverseDensity, Func<NodeField> start) => null;

    /// <summary>The kernel's own bonds, negative ones included, in the shape that bond tables and gauges take.</summary>
    private static StableStencil KernelBonds(Material material, Vector3D spacing)
    {
        var (lambda, mu) = material.Moduli;
        Offset[] offsets = material.Kernel.Family().Bonds;
        double[] shares = [.. LpsStencil.BondShares(material.Kernel, spacing).Select(share => share == 0 ? 1e-30 : share)];
        return new StableStencil(
            lambda > mu ? 1 : -1,
            offsets,
            [.. offsets.Select(offset => offset.On(spacing))],
            [.. shares.Select(share => 8 * mu * share)],
            [.. shares.Select(share => 2 * Math.Sqrt(Math.Abs(lambda - mu)) * share)],
            new double[offsets.Length]
        );
    }
}
