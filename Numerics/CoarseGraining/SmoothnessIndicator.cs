using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.CoarseGraining;

/// <summary>
/// The indicator α of You et al. The atoms of a node's disc are projected on the line from the node to one atom, and
/// their displacements along it are fitted by one straight line and by the best two. α is the ratio of the squared
/// errors: near 1 where the field is smooth, near 0 where it jumps.
/// </summary>
internal static class SmoothnessIndicator
{
    /// <summary>Fewer points than this on one side of a split would fit any line.</summary>
    private const int LeastPoints = 3;

    /// <summary>α for one atom of a disc.</summary>
    /// <param name="offsets">From the node to each atom of its disc.</param>
    public static double Of(ReadOnlySpan<Vector3D> offsets, ReadOnlySpan<Vector3D> displacements, int atom)
    {
        double length = offsets[atom].Length();
        if (length == 0)
            return 1;
        Vector3D direction = offsets[atom] / length;
        Span<double> places = offsets.Length <= 1024 ? stackalloc double[offsets.Length] : new double[offsets.Length];
        Span<double> values = offsets.Length <= 1024 ? stackalloc double[offsets.Length] : new double[offsets.Length];
        int count = 0;
        for (int other = 0; other < offsets.Length; other++)
        {
            double place = offsets[other].Dot(direction) / length,
                value = (displacements[other] - displacements[atom]).Dot(direction) / length;
            if (place is >= -1e-9 and <= 1 + 1e-9 && !double.IsNaN(value))
            {
                places[count] = place;
                values[count++] = value;
            }
        }

        places[..count].Sort(values[..count]);
        return Ratio(places[..count], values[..count]);
    }

    private static double Ratio(ReadOnlySpan<double> places, ReadOnlySpan<double> values)
    {
        Sums all = default,
            first = default;
        for (int k = 0; k < places.Length; k++)
            all = all.With(places[k], values[k], 1);
        double whole = all.SquaredError,
            least = whole;
        // One line fits to within the digits of a dump, so there is no jump, and the ratio would be noise over noise.
        if (!(whole > 1e-12 * places.Length))
            return 1;
        Sums second = all;
        for (int k = 0; k + LeastPoints < places.Length; k++)
        {
            first = first.With(places[k], values[k], 1);
            second = second.With(places[k], values[k], -1);
            if (k + 1 >= LeastPoints && places[k + 1] - places[k] > 1e-9)
                least = Math.Min(least, first.SquaredError + second.SquaredError);
        }

        return Math.Clamp(least / whole, 0, 1);
    }

    private readonly record struct Sums(double N, double D, double U, double DD, double DU, double UU)
    {
        /// <summary>What the least-squares line leaves.</summary>
        public double SquaredError
        {
            get
            {
                double spread = DD - D * D / N,
                    covariance = DU - D * U / N;
                return UU - U * U / N - (spread > 1e-12 ? covariance * covariance / spread : 0);
            }
        }

        public Sums With(double d, double u, int sign) =>
            new(N + sign, D + sign * d, U + sign * u, DD + sign * d * d, DU + sign * d * u, UU + sign * u * u);
    }
}
