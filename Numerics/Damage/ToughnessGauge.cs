using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Solvers;
using Peridot.Numerics.Steppers;

namespace Peridot.Numerics.Damage;

/// <summary>
/// Measures a material's toughness as a laboratory would. A plate with a centre crack of 40 spacings is pulled slowly, under damping,
/// until the crack runs, and the load gives the stress intensity by Feddersen's secant formula. A solid's plate is one layer,
/// periodic through z.
/// </summary>
internal static class ToughnessGauge
{
    /// <summary>In spacings: half the crack, half the plate's width and height, and the depth of the bands that pull it.</summary>
    private const double Crack = 20,
        Width = 50,
        Height = 70,
        Band = 8;

    /// <summary>In units of the expected load: what is put on at first, the rise while a wave crosses the plate, and the most.</summary>
    private const double Start = 0.5,
        Rise = 0.04,
        Highest = 3;

    /// <summary>The toughness over an expected one; NaN if the crack never runs, or the run diverges.</summary>
    /// <param name="angle">Between the crack and the grid's rows.</param>
    public static double Of(Material material, double expected, double angle, CancellationToken cancellation = default)
    {
        double spacing = material.Spacing,
            crossing = 2 * Height * spacing / Math.Sqrt(material.Moduli.Young / material.Density),
            stress = expected / Math.Sqrt(Math.PI * Crack * spacing / Math.Cos(Math.PI * Crack / Width / 2));
        Vector3D along = new(Math.Cos(angle), Math.Sin(angle)),
            normal = new(-along.Y, along.X);
        int Nodes(double across, double up) => 2 * (int)Math.Ceiling(Width * Math.Abs(across) + Height * Math.Abs(up) - 1e-9);
        var size = spacing * new Vector3D(Nodes(along.X, normal.X), Nodes(along.Y, normal.Y), material.IsSolid() ? 1 : 0);
        var grid = Grid.Filling(-0.5 * size, size, spacing, material.IsSolid() ? Axes.Z : Axes.None);

        // No row of nodes lies on a turned crack.
        Vector3D At(double x, double y) => spacing * (x * along + y * normal + new Vector3D(0, angle == 0 ? 0 : 0.5));
        Polygon Strip(double from, double to) => new([At(-Width, from), At(Width, from), At(Width, to), At(-Width, to)]);
        var specimen = new Specimen(grid) { Outline = Strip(-Height, Height), Cracks = [new Segment(At(-Crack, 0), At(Crack, 0))] };
        double Load(double time) => Start * Math.Min(1, time / (3 * crossing)) + Rise * time / crossing;
        Condition Pull(int side)
        {
            var place = new Place(Region: Strip(side * (Height - Band), side * Height));
            var force = side * stress * 2 * Width / (spacing * place.Nodes(specimen, grid.Box).Count()) * normal;
            return new Condition(Drive.BodyForce, place, (_, time) => Load(time) * force.X, (_, time) => Load(time) * force.Y);
        }

        var problem = new Problem(specimen, material, spacing, (Highest - Start) / Rise * crossing, 1)
        {
            Damping = 4 / crossing,
            Conditions = [Pull(1), Pull(-1)],
        };
        var tile = new Tile(problem, grid.Box);
        var stepper = Stepper.Of(tile, Workers.One);
        try
        {
            for (int look = (int)Math.Ceiling(crossing / 4 / tile.Schedule.TimeStep); tile.Step < tile.Schedule.Steps;)
            {
                cancellation.ThrowIfCancellationRequested();
                stepper.Advance();

                // The plate lags behind its load, and the crack takes a while to get so far.
                if (tile.Step % look == 0 && HasRun(tile, along, (Crack + 8) * spacing))
                    return Load(tile.Time - crossing / 2);
            }
        }
        catch (NumericsException)
        {
            // The paper's operator may be unstable.
        }

        return double.NaN;
    }

    private static bool HasRun(Tile tile, Vector3D along, double reach) =>
        tile
            .Bonds.StoredNodes(tile.Layout.Owned)
            .Any(node => Math.Abs(tile.Position(node).Dot(along)) > reach && tile.Bonds.Damage(node).Grown > 0.25);
}
