using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Operator;

/// <summary>
/// Carries a stencil from square cells to oblong ones. Left alone, cells 2 % out of square would make the material
/// 4 % stiffer one way than the other. A solid is left as it is, since it is given its whole <see cref="Elasticity"/> afterwards.
/// </summary>
internal static class UnevenSpacing
{
    /// <summary>
    /// Adjusts bond weights so that their moments Σ w n⊗n⊗n⊗n, and with them all long-wave moduli, are what they were
    /// on square cells. Oblique bonds are scaled to keep Σ w nx² ny², and bonds along the axes make up the rest.
    /// </summary>
    /// <param name="receivers">In what proportion the bonds along an axis share that rest.</param>
    public static double[] Correct(
        IReadOnlyList<Offset> bonds,
        IReadOnlyList<double> weights,
        IReadOnlyList<double> receivers,
        Vector3D spacing
    )
    {
        double[] corrected = [.. weights];
        if (spacing.Z > 0 || Math.Abs(spacing.X / spacing.Y - 1) < 1e-12)
            return corrected;
        double restX = 0,
            restY = 0,
            receiversX = 0,
            receiversY = 0;
        for (int b = 0; b < bonds.Count; b++)
        {
            if (bonds[b].Up == 0)
            {
                receiversX += receivers[b];
            }
            else if (bonds[b].Across == 0)
            {
                receiversY += receivers[b];
            }
            else
            {
                Vector3D square = SquaredDirection(bonds[b].Unit),
                    oblong = SquaredDirection(bonds[b].On(spacing));
                corrected[b] *= square.X * square.Y / (oblong.X * oblong.Y);
                restX += weights[b] * square.X * square.X - corrected[b] * oblong.X * oblong.X;
                restY += weights[b] * square.Y * square.Y - corrected[b] * oblong.Y * oblong.Y;
            }
        }

        for (int b = 0; b < bonds.Count; b++)
            corrected[b] +=
                receivers[b]
                * (
                    bonds[b].Up == 0 ? restX / receiversX
                    : bonds[b].Across == 0 ? restY / receiversY
                    : 0
                );
        return corrected;
    }

    private static Vector3D SquaredDirection(Vector3D bond) => new Vector3D(bond.X * bond.X, bond.Y * bond.Y) / bond.Dot(bond);
}
