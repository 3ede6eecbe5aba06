using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Operator;
using Peridot.Numerics.Solvers;
using Peridot.Numerics.Steppers;
using Peridot.Tests.Support;

namespace Peridot.Benchmarks;

/// <summary>Where a crack goes when the rim of a disc, 90 nodes wide, follows Williams's field round its tip and rises slowly.</summary>
internal static class CrackPaths
{
    private const double Radius = 41;

    /// <summary>The angle in degrees from the old crack to the damage 14 to 19 spacings off, once that reaches 22.</summary>
    /// <param name="turn">Of the whole problem against the grid, in degrees.</param>
    /// <param name="mixity">atan(K_II / K_I), in degrees.</param>
    public static double Angle(Material material, double toughness, double turn, double mixity)
    {
        var grid = Bench.Grid(90, 90);
        var (sine, cosine) = Math.SinCos(double.DegreesToRadians(turn));
        Vector3D along = new(cosine, sine),
            tip = new(0, turn == 45 ? 0.5 : 0);
        double crossing = Radius / Math.Sqrt(material.Moduli.Mu / material.Density);
        double Load(double time) => 0.5 + 0.015 * time / crossing;
        Vector3D[] field =
        [
            .. Enumerable
                .Range(0, grid.Count)
                .Select(node => toughness * Williams(grid.Position(node) - tip, along, mixity, material.Moduli)),
        ];
        Vector3D Rim(Vector3D at, double time) => Load(time) * field[(int)(at.Y + 45) * 90 + (int)(at.X + 45)];
        IEnumerable<Vector3D> Round(double radius, int way) =>
            Enumerable.Range(0, 65).Select(k => radius * new Vector3D(Math.Cos(k * Math.Tau / 64), way * Math.Sin(k * Math.Tau / 64)));
        var rim = new Polygon([.. Round(60, 1), .. Round(Radius, -1)]);
        var specimen = new Specimen(grid)
        {
            Outline = new Circle(default, 45),
            Cracks = [new Segment(tip - 60 * along, tip)],
            Unbreakable = [rim],
        };
        var problem = new Problem(specimen, material, 1, 250 * crossing, 1)
        {
            Damping = 5 / crossing,
            InitialDisplacement = at => Rim(at, 0),
            Conditions =
            [
                new Condition(Drive.Displacement, new Place(Region: rim), (at, time) => Rim(at, time).X, (at, time) => Rim(at, time).Y),
            ],
        };
        var tile = new Tile(problem, grid.Box);
        var stepper = Stepper.Of(tile, Workers.One);
        while (tile.Step < tile.Schedule.Steps)
        {
            stepper.Advance();
            if (tile.Step % 25 != 0)
                continue;
            (Vector3D At, double Damage)[] cracked =
            [
                .. tile
                    .Bonds.StoredNodes(grid.Box)
                    .Select(node => (At: tile.Position(node) - tip, Damage: tile.Bonds.Damage(node).Grown))
                    .Where(node => node.Damage > 0.3),
            ];
            if (!cracked.Any(node => node.At.Length() is >= 22 and < 30))
                continue;
            var centre = cracked
                .Where(node => node.At.Length() is >= 14 and <= 19)
                .Aggregate(default(Vector3D), (sum, node) => sum + node.Damage * node.At);
            return double.RadiansToDegrees(Math.Atan2(along.CrossZ(centre), along.Dot(centre)));
        }

        return double.NaN;
    }

    /// <summary>The displacement round the tip under a unit stress intensity.</summary>
    private static Vector3D Williams(Vector3D at, Vector3D along, double mixity, Moduli moduli)
    {
        double angle = Math.Atan2(along.CrossZ(at), along.Dot(at)),
            kolosov = (3 - moduli.Poisson) / (1 + moduli.Poisson),
            whole = Math.Cos(angle);
        var (sine, cosine) = Math.SinCos(angle / 2);
        var (sliding, opening) = Math.SinCos(double.DegreesToRadians(mixity));
        var own =
            opening * (kolosov - whole) * new Vector3D(cosine, sine)
            + sliding * new Vector3D(sine * (kolosov + 2 + whole), -cosine * (kolosov - 2 + whole));
        return Math.Sqrt(at.Length() / Math.Tau) / (2 * moduli.Mu) * (own.X * along + own.Y * new Vector3D(-along.Y, along.X));
    }
}
