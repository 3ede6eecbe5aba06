using System.Runtime.CompilerServices;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Dynamics;

/// <summary>
/// The energy that a crack's front releases per area of advance: Rice's J, as an integral over a ring round it. With the kinetic energy
/// in it, that holds for a crack that stands or runs steadily.
/// </summary>
internal sealed class ReleaseRate
{
    private readonly Tile tile;

    /// <summary>The nearest point of the front, and the way in which that advances.</summary>
    private readonly Func<Vector3D, (Vector3D At, Vector3D Way)> front;
    private readonly double inner,
        outer;

    private ReleaseRate(Tile tile, Func<Vector3D, (Vector3D, Vector3D)> front, double clearance)
    {
        (this.tile, this.front) = (tile, front);
        double horizon = tile.Layout.Reach * tile.Problem.Grid.MeanSpacing;
        outer = Math.Min(6 * horizon, clearance - horizon);
        inner = Math.Max(horizon, outer / 2);
    }

    /// <summary>This tile's terms of it; null if the first crack has no front with a ring of one material round it.</summary>
    /// <param name="tip">That of the whole body.</param>
    public static double[]? Terms(Tile tile, CrackTip? tip)
    {
        var (specimen, grid) = (tile.Specimen, tile.Problem.Grid);
        Shape[] borders = specimen.Outline is null ? [.. specimen.Holes] : [specimen.Outline, .. specimen.Holes];
        double Clearance(Vector3D at, int axes) =>
            Enumerable
                .Range(0, axes)
                .Select(axis => grid.Size[axis] / 2 - Math.Abs((at - grid.Centre)[axis]))
                .Concat(borders.Select(shape => shape.BorderDistance(at)))
                .Min();
        if (specimen.Cracks.Count > 0 && borders.All(shape => shape.IsThrough))
        {
            Vector3D[] ends = [.. specimen.Cracks.SelectMany(crack => new[] { crack.To, crack.From })];
            Vector3D at = tip?.Position.Flat() ?? ends[0];
            int nearest = Enumerable.Range(0, ends.Length).MinBy(k => (ends[k] - at).Length());
            var way =
                (at - ends[nearest]).Length() > 2 * tile.Layout.Reach * grid.MeanSpacing
                    ? at - ends[nearest]
                    : ends[nearest] - ends[nearest ^ 1];
            double clearance = ends.Where((_, k) => k != nearest).Min(end => (end - at).Length());
            return new ReleaseRate(tile, point => (at with { Z = point.Z }, way.Normalised()), Math.Min(clearance, Clearance(at, 2)))
                .Sum(at, grid.IsSolid ? grid.Size.Z : tile.Problem.Thickness, 0);
        }

        if (tip is not null || specimen is not { Cracks: [], FlatCracks: [{ Corners: [] } disc] })
            return null;
        (Vector3D At, Vector3D Way) Rim(Vector3D point) =>
            disc.Normal.Cross(point - disc.Centre).Cross(disc.Normal) is var radial && radial != default
                ? (disc.Centre + disc.Radius * radial.Normalised(), radial.Normalised())
                : (disc.Centre, default);
        double room = grid.Reach(2).Within().Select(step => Rim(disc.Centre + step.Unit)).Min(rim => Clearance(rim.At, 3));
        return new ReleaseRate(tile, Rim, Math.Min(room, disc.Radius + tile.Layout.Reach * grid.MeanSpacing)).Sum(
            disc.Centre,
            Math.Tau * disc.Radius,
            disc.Radius
        );
    }

    /// <summary>A move of the front by one unit, which fades across the ring.</summary>
    private Vector3D Advance(Vector3D point) =>
        front(point) is var (at, way) && Math.Clamp((outer - (point - at).Length()) / (outer - inner), 0, 1) is var t
            ? t * t * (3 - 2 * t) * way
            : default;

    private Vector3D Slope(Vector3D point, int axis) =>
        tile.Problem.Grid.Spacing.Times(Vector3D.Along(axis)) is var step
            ? (Advance(point + step / 2) - Advance(point - step / 2)) / step[axis]
            : default;

    /// <param name="length">Of the front.</param>
    /// <param name="radius">Of a round one.</param>
    private double[]? Sum(Vector3D centre, double length, double radius)
    {
        var (problem, grid) = (tile.Problem, tile.Problem.Grid);
        if (outer < 1.5 * inner)
            return null;
        Vector3D reach = (outer + radius + grid.MeanSpacing) * new Vector3D(1, 1, radius > 0 ? 1 : 1e9);
        var box = NodeBox.Between(grid.Nearest(centre - reach), grid.Nearest(centre + reach));
        int kind = problem.Composite?.Phases[problem.Composite.PhaseAt(centre)].Kind ?? 0;
        double scale = grid.CellVolume(problem.Thickness) / length;
        ExactSum sum = new();
        foreach (var part in tile.Parts)
        {
            var own = box.Intersect(part.Layout.Owned);
            own = own with { Left = own.Left - (own.Left - part.Layout.Owned.Left) % TileLayout.Line };
            for (int line = 0; line < own.Lines; line++)
            {
                foreach (double density in Densities(part, own.Line(line), own.Width))
                    sum.Add(part.Kind == kind ? scale * density : double.NaN);
            }
        }

        // A load on the crack's faces goes on with the front, as the handbooks have it. Any other stays where it is.
        foreach (var (of, index, load) in tile.Conditions.Exerted().Where(one => box.Contains(tile.Layout.Node(one.Index))))
        {
            var (part, at) = (tile.PartOf(index)!, tile.Position(index));
            sum.Add(
                of.Drive == Drive.Pressure || of.Place.OnCracks
                    ? scale
                        * load.Dot(tile.Moved(tile.Current, index))
                        * Enumerable.Range(0, grid.Dimensions).Sum(axis => Slope(at, axis)[axis])
                    : -scale * load.Dot(Gradient.At(tile, part, tile.Local(part, index), index).Along(Advance(at)))
            );
        }

        return sum.Terms();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<double> Densities(Part part, Node first, int width)
    {
        var (grid, current) = (tile.Problem.Grid, tile.Seen(part).Current);
        var (energy, stress) = (new double[StressGauge.Room(width)], new Symmetric[width]);
        part.Gauge.Stress(current, part.Layout.Index(first), stress, energy);
        List<double> densities = [];
        for (int k = 0, local = part.Layout.Index(first), index = tile.Layout.Index(first); k < width; k++, local++, index++)
        {
            var at = grid.Position(first + Offset.Along(0, k));
            if (!part.Members[local] || (at - front(at).At).Length() > outer + grid.MeanSpacing)
                continue;
            var (gradient, velocity) = (Gradient.At(tile, part, local, index), tile.Velocity(index));
            double density = 0;
            for (int axis = 0; axis < grid.Dimensions; axis++)
            {
                var slope = Slope(at, axis);
                density +=
                    stress[k].Row(axis).Dot(gradient.Along(slope))
                    - (energy[k] + tile.Density(index) * velocity.Dot(velocity) / 2) * slope[axis];
            }

            densities.Add(density);
        }

        return densities;
    }
}
