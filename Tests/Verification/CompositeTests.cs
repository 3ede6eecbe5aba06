using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;
using Peridot.Tests.Support;

namespace Peridot.Tests.Verification;

public class CompositeTests(ITestOutputHelper output)
{
    /// <summary>Expected: Voigt's mean along the layers, and Reuss's across them, for Poisson's ratios of 0 or alike.</summary>
    [Theory]
    [InlineData("80, 40", true, 3), InlineData("80, 40", false, 3), InlineData("200, 4", true, 20), InlineData("8, 200", false, 20)]
    [InlineData("60, 40, 2", true, 3), InlineData("60, 40, 2", false, 3)]
    public void A_layered_cell_has_the_series_and_parallel_moduli(string size, bool series, double stiffer)
    {
        bool solid = size.Count(',') == 2;
        double poisson = series ? 0 : 0.3;
        var tile = Written.Run(
            FormattableString.Invariant(
                $$"""
                size = [{{size}}]
                periodic = "{{(solid ? "xyz" : "xy")}}"
                end = 1
                frames = 1
                stepping = "static"
                materials = [{ region = { from = [{{(
                    series ? "0, -99" : "-99, 0"
                )}}], to = [99, 99] }, young = {{stiffer}}, poisson = {{poisson}}, density = 2 }]
                loads = [{ mean_strain = [1e-4, "free"{{(solid ? ", \"free\"" : "")}}] }]
                """
            ),
            FormattableString.Invariant($"young = 1, poisson = {poisson}, density = 1")
        );
        double modulus = tile.Conditions.Resultants()[0].X / tile.Problem.Grid.Section(0, 1) / 1e-4;
        Assert.Equal(1, output.Shown(modulus / (series ? 2 / (1 + 1 / stiffer) : (1 + stiffer) / 2)), 0.02);
    }

    /// <summary>Expected: the velocities 2 Z₁/(Z₁ + Z₂) beyond the interface, and (Z₁ − Z₂)/(Z₁ + Z₂) back from it.</summary>
    [Theory]
    [InlineData(4, 2.25), InlineData(0.5, 0.125)]
    public void A_wave_splits_by_the_impedances(double young, double density)
    {
        var tile = Written.Run(
            FormattableString.Invariant(
                $$"""
                size = [1200, 2]
                periodic = "y"
                end = 300
                initial_displacement = ["1e-3 * exp(-(((x + 150) / 40)^2))", 0]
                initial_velocity = ["1e-3 * (x + 150) / 800 * exp(-(((x + 150) / 40)^2))", 0]
                [[predict.materials]]
                region = { from = [0, -9], to = [999, 9] }
                young = {{young}}
                poisson = 0
                density = {{density}}
                horizon_ratio = 3
                """
            ),
            "young = 1, poisson = 0, density = 1"
        );
        double impedance = Math.Sqrt(young * density);
        double Peak(int side) =>
            tile.Slots().Where(index => side * tile.Position(index).X > 0).Select(index => 1e3 * tile.Current[index].X).MaxBy(Math.Abs);
        Assert.Equal(1, output.Shown(Peak(1) / (2 / (1 + impedance))), 0.03);
        Assert.Equal(1, output.Shown(Peak(-1) / ((1 - impedance) / (1 + impedance))), 0.03);
    }

    /// <summary>Expected: the same specimen of one material. Its grains differ only in a turn that it does not feel.</summary>
    [Theory]
    [InlineData("40, 30", ""), InlineData("24, 20, 12", ", 0")]
    public void Grains_of_an_isotropic_material_change_nothing(string size, string rest)
    {
        Tile Run(string grains) =>
            Written.Run(
                $$"""
                size = [{{size}}]
                end = 60
                {{grains}}
                cracks = [{ from = [-20, 0], to = [-4, 0] }]
                initial_displacement = [0, "1e-3 * y"{{rest}}]
                loads = [{ edge = "top", velocity = [0, 3e-4{{rest}}] }, { edge = "bottom", velocity = [0, -3e-4{{rest}}] }]
                """,
                "young = 1, poisson = 0.35, density = 1, fracture_energy = 2e-5"
            );
        Tile plain = Run(""),
            grained = Run("grains = { count = 7, seed = 2 }");
        Assert.Equal(7, grained.Parts.Length);
        Assert.InRange(plain.Totals().CrackSize, 5, 1e4);
        Assert.Equal(1, grained.Totals().CrackSize / plain.Totals().CrackSize, 1e-4);
        Assert.Equal(1, grained.Totals().Elastic / plain.Totals().Elastic, 1e-3);
        Assert.Equal(plain.Totals().Bonds, grained.Totals().Bonds);
    }

    /// <summary>Expected: the same. A learned kernel has terms that join a node's opposite bonds, and its stiffness is isotropic.</summary>
    [Fact]
    public void Grains_of_graphene_are_as_stiff_as_one_crystal()
    {
        var plain = Bench.Problem(Bench.Grid(60, 40), Bench.Learned(), 80) with
        {
            InitialVelocity = at => 1e-6 * new Vector3D(Math.Sin(at.Y / 7), at.X / 30),
        };
        var grains = new Voronoi(plain.Grid, 5, 1);
        Phase[] phases = [.. Enumerable.Range(0, 5).Select(grain => new Phase(plain.Material.Turned(grain), 0))];
        var grained = Bench.Run(plain with { Composite = Composite.Of(plain.Material) with { Phases = phases, PhaseAt = grains.At } });
        Assert.All(Bench.Run(plain).Displacement().Zip(grained.Displacement()), pair =>
            Assert.InRange((pair.First - pair.Second).Length(), 0, 1e-6)
        );
    }

    /// <summary>Expected: the strength and the fracture energy that the interface was given, between unlike materials.</summary>
    [Fact]
    public void An_interface_has_its_strength_and_its_energy()
    {
        double peak = 0;
        var tile = Written.Run(
            """
            size = [24, 4]
            periodic = "y"
            end = 6000
            damping = 0.2
            materials = [{ name = "stiff", region = { from = [0, -9], to = [99, 9] }, young = 3, poisson = 0, density = 3 }]
            interfaces = [{ between = ["material", "stiff"], fracture_energy = 4e-5, tensile_strength = 1e-3 }]
            loads = [{ edge = "right", layers = 4, velocity = [2.5e-5, 0] }, { edge = "left", layers = 4, velocity = [0, 0] }]
            """,
            "young = 1, poisson = 0, density = 1",
            tile => peak = Math.Max(peak, -tile.Conditions.Resultants()[1].X)
        );
        Assert.Equal(1, output.Shown(peak / 4e-3), 0.1);
        Assert.Equal(1, output.Shown((tile.Totals().Work - 0.2 * 144 * 6000 * 2.5e-5 * 2.5e-5) / (4 * 4e-5)), 0.08);
    }

    /// <summary>
    /// Expected: He and Hutchinson's rule. A crack turns into an interface at 45° if that has under about 3/4 of the bulk's energy.
    /// </summary>
    [Theory]
    [InlineData(0.15, true), InlineData(1.5, false)]
    public void A_crack_turns_into_a_weak_interface_and_crosses_a_strong_one(double part, bool turns)
    {
        var tile = Written.Run(
            FormattableString.Invariant(
                $$"""
                size = [90, 70]
                end = 1500
                damping = 0.05
                cracks = [{ from = [-45, 0], to = [-10, 0] }]
                materials = [{ region = { points = [[-50, -50], [50, 50], [50, -50]] } }]
                interfaces = [{ fracture_energy = {{part * 1e-5}} }]
                loads = [{ edge = "top", velocity = ["free", 2.2e-5] }, { edge = "bottom", velocity = ["free", -2.2e-5] }]
                """
            ),
            Written.Elastic + ", fracture_energy = 1e-5"
        );
        double height = Enumerable.Range(-30, 60).MaxBy(y => tile.Damage(tile.Layout.Index(tile.Problem.Grid.Nearest(new(15, y)))).Grown);
        Assert.Equal(turns ? 15 : 0, output.Shown(height), 4.0);
    }

    /// <summary>
    /// Expected: Timoshenko's curvature 24 Δθ/(h (14 + n + 1/n)) for a strip of two equal layers, with n the ratio of their moduli.
    /// </summary>
    [Fact]
    public void A_heated_strip_of_two_materials_bends()
    {
        var tile = Written.Run(
            """
            size = [120, 24]
            end = 1
            frames = 1
            stepping = "static"
            thermal_strain = 1e-4
            materials = [{ region = { from = [-99, 0], to = [99, 99] }, young = 2, poisson = 0.25, density = 1, thermal_strain = 3e-4 }]
            """
        );
        double curvature = (2 * tile.At(0.5, 0.5).Y - tile.At(20.5, 0.5).Y - tile.At(-19.5, 0.5).Y) / 400;
        Assert.Equal(1, output.Shown(curvature / (24 * 2e-4 / (24 * 16.5))), 0.03);
        Assert.Equal(1, output.Shown(tile.Totals().Work / tile.Totals().Elastic), 0.01);
    }
}
