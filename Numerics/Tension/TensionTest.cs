using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Tension;

/// <summary>What holds a tension test's sheet across the pull.</summary>
internal enum Sides
{
    Free,

    /// <summary>It is periodic, and its width is prescribed.</summary>
    Held,

    /// <summary>It is periodic, and a barostat keeps the stress at 0.</summary>
    Relaxed,
}

/// <summary>The ends by which a sheet is pulled.</summary>
/// <param name="Layers">How many rows of nodes each covers.</param>
/// <param name="Clamped">Whether they also keep the ends from contracting.</param>
internal readonly record struct Grips(int Layers, bool Clamped);

/// <summary>An MD run in which a sheet is pulled one way: how it was loaded, and how it answered.</summary>
/// <param name="Axis">Of the pull: 0 for x, 1 for y and 2 for z.</param>
/// <param name="Grips">Null for a periodic cell that is stretched.</param>
/// <param name="Strains">Of the cell, or between the grips, in each frame since the first.</param>
/// <param name="WidthRatio">For held sides, their strain over the pull's.</param>
/// <param name="Onset">The strain at which the atoms have made a new crack one node long; null if they never do.</param>
internal sealed record TensionTest(int Axis, Grips? Grips, Sides Sides, double[] Strains, double WidthRatio, double? Onset)
{
    /// <summary>The parts of the <see cref="ElasticLimit"/> between which the elastic response is read.</summary>
    public const double From = 0.15,
        To = 0.92;

    /// <summary>What holds a solid along the <see cref="Through"/> axis, and its ratio as for the sides.</summary>
    public (Sides Sides, double Ratio) Faces { get; init; }

    /// <summary>Null without data on the stress.</summary>
    public StressCurve? Curve { get; init; }

    /// <summary>
    /// The slope of the strain across the pull against that along it; for held sides, the same of the stresses. Null if it is not known.
    /// </summary>
    public double? SideResponse { get; init; }

    /// <summary>The shear of a tilted cell over the strain. It is sheared if it is stretched and its tilt is kept.</summary>
    public double ShearRatio { get; init; }

    /// <summary>Whether the frames are states of rest, between which no time passes.</summary>
    public bool IsStatic { get; init; }

    /// <summary>The axis across the pull along which its <see cref="Sides"/> lie apart.</summary>
    public static int Across(int axis) => axis == 0 ? 1 : 0;

    /// <summary>The third.</summary>
    public static int Through(int axis) => axis == 2 ? 1 : 2;

    public Vector3D Direction() => Vector3D.Along(Axis);

    /// <summary>What holds it along an axis across the pull.</summary>
    public (Sides Sides, double Ratio) Holding(int axis) => axis == Across(Axis) ? (Sides, WidthRatio) : Faces;

    /// <summary>The strain up to which the sheet is whole. A few bonds may break early, as at a warm edge.</summary>
    public double ElasticLimit() =>
        Curve?.Peak().Strain is { } peak ? Math.Min(Strains.Max(), Math.Clamp(Onset ?? peak, 0.6 * peak, peak)) : Onset ?? Strains.Max();

    /// <summary>The slope of some values against others, over the elastic part of the test; null if too few lie there.</summary>
    public double? ElasticSlope(IEnumerable<(double Strain, double Place, double Value)> points)
    {
        double limit = ElasticLimit(),
            slope = Tabulated.Slope([
                .. from point in points where point.Strain >= From * limit && point.Strain <= To * limit select (point.Place, point.Value),
            ]);
        return double.IsFinite(slope) ? slope : null;
    }
}
