using MathNet.Numerics;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Operator;
using Peridot.Numerics.Views;
using Peridot.Tests.Support;

namespace Peridot.Tests.Verification;

/// <summary>Expected values are closed forms of linear elasticity.</summary>
public class ElasticityTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(2), InlineData(3), InlineData(4), InlineData(5.5)]
    public void Quadrature_is_exact_on_its_function_space(double horizon)
    {
        var family = new Family(horizon);
        foreach (var (a, b, _) in new NodeBox(0, 0, 6, 6).Nodes().Where(powers => powers.Column + powers.Row is >= 2 and <= 5))
        {
            double angular = Integrate.GaussLegendre(angle => Math.Pow(Math.Cos(angle), a) * Math.Pow(Math.Sin(angle), b), 0, Math.Tau, 64);
            double sum = family
                .Bonds.Zip(Quadrature.Weights(family), (bond, weight) =>
                    weight * Math.Pow(bond.Across, a) * Math.Pow(bond.Up, b) / Math.Pow(bond.Square, 1.5)
                )
                .Sum();
            Assert.Equal(angular * Math.Pow(horizon, a + b - 1) / (a + b - 1), sum, 1e-9);
        }
    }

    [Theory]
    [InlineData("stable"), InlineData("paper"), InlineData("learned")]
    public void Patches_give_the_force_of_Naviers_equation(string kind)
    {
        const double Size = 1e-8;
        var problem = Bench.Problem(Bench.Grid(25, 25), Of(kind));
        var (lambda, mu) = problem.Material.Moduli;
        Vector3D AtCentre(Func<Vector3D, Vector3D> field) =>
            Bench.Acceleration(problem, position => Size * field(position))[12 * 25 + 12] / Size;

        Assert.InRange(AtCentre(at => new Vector3D(3 * at.X - at.Y, 2 * at.X + at.Y)).Length(), 0, 1e-6);

        // The stable form of a sign-changing kernel is a fit; that of a positive kernel is exact.
        double tolerance = kind == "learned" ? 5e-3 : 1e-5;
        Assert.Equal(2 * (lambda + 2 * mu), AtCentre(at => new Vector3D(at.X * at.X, 0)).X, tolerance);
        Assert.Equal(2 * mu, AtCentre(at => new Vector3D(at.Y * at.Y, 0)).X, tolerance);
        Assert.Equal(lambda + mu, AtCentre(at => new Vector3D(at.X * at.Y, 0)).Y, tolerance);
    }

    [Theory]
    [InlineData("stable"), InlineData("paper")]
    public void A_manufactured_solution_converges_at_second_order(string kind)
    {
        double Error(int cells)
        {
            // The unit square, within a collar of 2δ that holds the exact solution.
            var material = Bench.Classical(0.3, kind == "paper" ? Formulation.Paper : Formulation.Stable, 1.0 / cells, horizon: 3);
            var (lambda, mu) = material.Moduli;
            const double Size = 1e-5,
                Wave = 2;
            Signal x = (at, _) => Size * Math.Sin(Wave * at.X) * Math.Sin(Wave * at.Y),
                y = (at, _) => -Size * Math.Cos(Wave * at.X) * Math.Cos(Wave * at.Y);
            double stiffness = 2 * Wave * Wave * (lambda + 2 * mu);
            var tile = Bench.Run(
                Bench.Problem(Bench.Grid(cells + 12, cells + 12, spacing: 1.0 / cells), material) with
                {
                    Stepping = Stepping.Static,
                    Conditions =
                    [
                        new Condition(
                            Drive.BodyForce,
                            Place.Everywhere,
                            (at, time) => stiffness * x(at, time),
                            (at, time) => stiffness * y(at, time)
                        ),
                        .. Enum.GetValues<Edge>()[..4].Select(edge => new Condition(Drive.Displacement, new Place(edge, Layers: 6), x, y)),
                    ],
                }
            );
            return Math.Sqrt(
                    tile.Slots()
                        .Sum(index =>
                            Math.Pow(
                                (tile.Current[index] - new Vector3D(x(tile.Position(index), 0), y(tile.Position(index), 0))).Length(),
                                2
                            )
                        )
                )
                / cells
                / Size;
        }

        double[] errors = [Error(16), Error(32), Error(64)];
        output.WriteLine($"orders {Math.Log2(errors[0] / errors[1]):F2} {Math.Log2(errors[1] / errors[2]):F2}");
        Assert.InRange(Math.Log2(errors[1] / errors[2]), 1.85, 2.3);
    }

    [Theory]
    [
        InlineData("stable", true),
        InlineData("stable", false),
        InlineData("paper", true),
        InlineData("paper", false),
        InlineData("learned", true),
        InlineData("learned", false)
    ]
    public void Long_waves_run_at_the_speeds_of_sound(string kind, bool longitudinal)
    {
        // A standing wave released from rest has the phase ωt = acos(u/u₀).
        const int Length = 256;
        var material = Of(kind);
        double speed = Math.Sqrt(longitudinal ? material.Moduli.Lambda + 2 * material.Moduli.Mu : material.Moduli.Mu),
            wave = Math.Tau / Length,
            duration = 1.5 / (wave * speed);
        Vector3D Shape(Vector3D at) => 1e-4 * Math.Cos(wave * at.X) * (longitudinal ? new Vector3D(1, 0) : new Vector3D(0, 1));
        var tile = Bench.Run(Bench.Problem(Bench.Grid(Length, 4, periodic: true), material, duration) with { InitialDisplacement = Shape });
        double left =
            tile.Slots().Sum(index => tile.Current[index].Dot(Shape(tile.Position(index))))
            / tile.Slots().Sum(index => Math.Pow(Shape(tile.Position(index)).Length(), 2));
        Assert.Equal(1, Math.Acos(left) / duration / wave / speed, 0.003);
    }

    [Theory]
    [InlineData("stable", -0.16), InlineData("stable", 0.22), InlineData("stable", 0.4), InlineData("learned", 0)]
    [InlineData("paper", -0.16), InlineData("paper", 0.22), InlineData("paper", 0.4)]
    public void A_free_strip_40_nodes_wide_returns_its_moduli(string kind, double poisson)
    {
        // The strip hangs by its left end under a body force b, so that u″ = −b/E. Strains are read a width from either end.
        var material =
            kind == "learned" ? Bench.Learned() : Bench.Classical(poisson, kind == "paper" ? Formulation.Paper : Formulation.Stable);
        const double Weight = 1e-7;
        var tile = Bench.Run(
            Bench.Problem(Bench.Grid(140, 40), material) with
            {
                Stepping = Stepping.Static,
                Conditions =
                [
                    new Condition(Drive.Displacement, new Place(Edge.Left, Layers: 8), (_, _) => 0, (_, _) => 0),
                    new Condition(Drive.BodyForce, Place.Everywhere, (_, _) => Weight, null),
                ],
            }
        );
        Vector3D At(int column, int row) => tile.Current[tile.Layout.Index(new(column, row))];
        double Mean(int column) => Enumerable.Range(0, 40).Average(row => At(column, row).X);
        double along = (Mean(90) - Mean(50)) / 40,
            across = (At(70, 39).Y - At(70, 0).Y) / 39,
            young = -Weight * 20 * 20 / (Mean(90) - 2 * Mean(70) + Mean(50));
        output.WriteLine($"E {young:F4}, ν {-across / along:F4} for {material.Moduli.Poisson:F4}");
        Assert.Equal(1, young, 0.03);
        Assert.Equal(material.Moduli.Poisson, -across / along, 0.02);
    }

    [Fact]
    public void A_traction_gives_the_strain_and_stress_of_Hookes_law()
    {
        var problem = Bench.Problem(Bench.Grid(100, 4) with { PeriodicY = true }, Bench.Classical(), 2500) with
        {
            Damping = 0.05,
            Conditions =
            [
                new Condition(Drive.Traction, new Place(Edge.Right), (_, _) => 1e-4, null),
                new Condition(Drive.Traction, new Place(Edge.Left), (_, _) => -1e-4, null),
            ],
        };
        var nodes = new Snapshot(Bench.Run(problem), 100).Line(default);
        var (lambda, mu) = problem.Material.Moduli;
        Assert.Equal(1 / (lambda + 2 * mu), (nodes[60].Displacement.X - nodes[40].Displacement.X) / 20 / 1e-4, 0.002);
        Assert.Equal(1, nodes[50].Stress.XX / 1e-4, 0.002);
        Assert.Equal(lambda / (lambda + 2 * mu), nodes[50].Stress.YY / 1e-4, 0.002);
        Assert.Equal(0.5 / (lambda + 2 * mu), nodes[50].Energy / 1e-8, 0.002);
    }

    /// <summary>Expected: Lamé's thick ring under a pressure p inside, u(r) = p a² ((1 − ν) r + (1 + ν) b²/r) / (E (b² − a²)).</summary>
    [Fact]
    public void A_pressure_in_a_hole_widens_a_ring_as_Lame_says()
    {
        using var folder = new Scratch();
        var tile = Bench.Run(
            Bench.ProblemOf(
                folder.Write(
                    "ring.toml",
                    """
                    units = "si"
                    thickness = 1
                    material = { young = 1, poisson = 0.3, density = 1, horizon_ratio = 3 }
                    [predict]
                    outline = { centre = [0, 0], radius = 60 }
                    holes = [{ radius = 25 }]
                    spacing = 1
                    stepping = "static"
                    end = 1
                    frames = 1
                    loads = [{ region = { radius = 30 }, traction = ["1e-6 * x / sqrt(x^2 + y^2)", "1e-6 * y / sqrt(x^2 + y^2)"] }]
                    """
                )
            )
        );
        double outward = tile.Slots()
            .Where(index => tile.Position(index).Length() is > 39 and < 41)
            .Average(index => tile.Current[index].Dot(tile.Position(index)) / 40);
        double ratio = outward / (1e-6 * 625 * (0.7 * 40 + 1.3 * 3600 / 40) / (3600 - 625));
        output.WriteLine($"{ratio:F4} of Lamé's displacement");

        // A traction on every face of the rim's staircase would give 8 % too much.
        Assert.Equal(1, ratio, 0.03);
    }

    [Fact]
    public void Oblong_cells_leave_the_material_isotropic()
    {
        var stencil = Bench.Learned().Form.On(new Vector3D(1.02, 0.98));
        var (lambda, mu) = Bench.Learned().Moduli;
        Assert.Equal(lambda + 2 * mu, stencil.Symbol(new Vector3D(1e-3, 0)).XX / 1e-6, 2e-3);
        Assert.Equal(lambda + 2 * mu, stencil.Symbol(new Vector3D(0, 1e-3)).YY / 1e-6, 2e-3);
    }

    private static Material Of(string kind) =>
        kind == "learned" ? Bench.Learned() : Bench.Classical(formulation: kind == "paper" ? Formulation.Paper : Formulation.Stable);
}
