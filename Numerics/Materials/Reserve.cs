using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Materials;

/// <summary>
/// How much further evenly strained material stretches than the bonds at a crack's tip. A coarse grid cannot resolve the strain at a tip,
/// so bonds must give way early there to keep the fracture energy. With a reserve, the rest keep the strength.
/// </summary>
/// <param name="Ratio">Of the two ranges of weakening.</param>
/// <param name="Contrast">The <see cref="Anisotropy.Contrast"/> of evenly strained material, where there is a crystal.</param>
internal readonly record struct Reserve(double Ratio, double Contrast = 0)
{
    /// <summary>
    /// A bond is wholly at a tip once a neighbour's stretch exceeds its own by 1/this of it. With 1, the oblique bonds of a slow crack
    /// keep some reserve, and long cracks are a tenth too strong; with 2, a hole six nodes wide counts as a crack.
    /// </summary>
    public const double Gain = 1.5;

    /// <summary>The reserve that keeps the strength when the range at a tip is scaled by a factor, until it is used up.</summary>
    public Reserve Keeping(double factor) => this with { Ratio = Math.Max(1, Ratio / factor) };

    /// <summary>
    /// How nearly a bond lies at a tip, from 0 to 1, by how far the parallel bonds one node away exceed its stretch. Beyond a free
    /// surface, the stretch is taken to go on rising as it does towards it.
    /// </summary>
    /// <param name="beside">Their stretches, on either side along each axis; null where there is no material, or the bond lies along that
    /// axis.</param>
    public static double Nearness(double stretch, ReadOnlySpan<double?> beside)
    {
        double excess = 0;
        for (int k = 0; k < beside.Length; k++)
            excess = Math.Max(excess, beside[k] - stretch ?? stretch - beside[k ^ 1] ?? 0);
        return stretch > 0 ? Math.Min(1, Gain * excess / stretch) : 0;
    }
}
