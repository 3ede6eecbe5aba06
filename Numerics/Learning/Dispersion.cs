using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Learning;

/// <summary>The angular frequency of a plane wave that runs along an axis of the grid.</summary>
internal sealed record DispersionPoint(double WaveNumber, double Frequency, bool Longitudinal);

/// <summary>Reads dispersion from MD: a static sample loaded by one plane wave gives that wave's stiffness, ρω².</summary>
internal static class Dispersion
{
    /// <summary>Null unless the sample is periodic, static, and loaded by a single longitudinal or transverse wave along an axis.</summary>
    /// <remarks>A solid must lie along the grid, with the wave and its load in the xy plane.</remarks>
    public static DispersionPoint? Measured(CoarseSample sample)
    {
        var grid = sample.Grid;
        var frame = sample.Frames[^1];
        if (
            grid.Periodic != (grid.IsSolid ? Axes.All : Axes.X | Axes.Y)
            || sample.FrameInterval > 0
            || (sample.Axes ?? Rotation.None) != Rotation.None
        )
            return null;

        Vector3D[][] loads = Validation.Spectrum(grid, frame.BodyForce),
            moves = Validation.Spectrum(grid, frame.Displacement);
        double Product(Vector3D[][] a, Vector3D[][] b, int k) => a[0][k].Dot(b[0][k]) + a[1][k].Dot(b[1][k]);
        int peak = Enumerable.Range(0, grid.Count).MaxBy(k => Product(loads, loads, k));
        var (column, row, layer) = grid.Box.At(peak);
        double power = Product(loads, loads, peak),
            alongX = (Math.Pow(loads[0][peak].X, 2) + Math.Pow(loads[1][peak].X, 2)) / power;

        // A real wave puts half its power at k and half at −k.
        bool single = power > 0.49 * Enumerable.Range(0, grid.Count).Sum(k => Product(loads, loads, k));
        bool runsAlongX = row == 0 && column != 0,
            runsAlongY = column == 0 && row != 0;
        if (
            !single
            || layer != 0
            || Math.Abs(loads[0][peak].Z) + Math.Abs(loads[1][peak].Z) > 0.1 * Math.Sqrt(power)
            || !(runsAlongX || runsAlongY)
            || alongX is > 0.01 and < 0.99
            || !(Product(loads, moves, peak) > 0)
        )
            return null;
        double waves = Math.Min(column, grid.Columns - column) / grid.Size.X + Math.Min(row, grid.Rows - row) / grid.Size.Y;
        return new DispersionPoint(
            Math.Tau * waves,
            Math.Sqrt(power / Product(loads, moves, peak) / sample.BulkDensity()),
            Longitudinal: runsAlongX ? alongX > 0.5 : alongX <= 0.5
        );
    }
}
