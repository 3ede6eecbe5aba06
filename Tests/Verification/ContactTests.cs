using Peridot.Numerics.Geometry;
using Peridot.Tests.Support;

namespace Peridot.Tests.Verification;

public class ContactTests(ITestOutputHelper output)
{
    private const string Brittle = Written.Elastic + ", fracture_energy = 1e-5";

    /// <summary>Expected: the same block without the crack. Without contact, the crack shows.</summary>
    [Theory]
    [InlineData("60, 40", "{ from = [-20, 0], to = [20, 0] }", "static")]
    [InlineData("60, 40", "{ from = [-30, 0], to = [30, 0] }", "explicit")]
    [InlineData("24, 20, 24", "{ centre = [0, 0, 0], normal = [0, 1, 0], radius = 10 }", "static")]
    public void A_closed_crack_carries_compression_as_the_whole_block_does(string size, string crack, string stepping)
    {
        string rest = size.Count(',') == 2 ? ", 0" : "";
        double Force(string cracks, bool contact = true) =>
            Written
                .Run(
                    $$"""
                    size = [{{size}}]
                    end = 800
                    frames = 1
                    stepping = "{{stepping}}"
                    damping = 0.1
                    contact = {{(contact ? "true" : "false")}}
                    cracks = [{{cracks}}]
                    loads = [
                      { edge = "top", displacement = [0, { to = -0.01, over = 400 }{{rest}}] },
                      { edge = "bottom", displacement = [0, 0{{rest}}] },
                    ]
                    """
                )
                .Conditions.Resultants()[0]
                .Y;
        Assert.Equal(1, output.Shown(Force(crack) / Force("")), 0.03);
        Assert.InRange(Force(crack, contact: false) / Force(""), -0.01, 0.8);
    }

    /// <summary>
    /// Expected: a crack at an angle β to the section slides as an open one would under its shear stress less the friction, that is by
    /// 1 − μ/tan β of that. It does not slide once μ passes tan β. The bonds round its tips take a tenth of that.
    /// </summary>
    [Theory]
    [InlineData(0, "static"), InlineData(0.3, "static"), InlineData(0.3, "explicit"), InlineData(1.2, "explicit")]
    public void An_oblique_crack_slides_by_Coulombs_law(double friction, string stepping)
    {
        Vector3D along = new(0.8, 0.6),
            across = new(-0.6, 0.8);
        double Slip(string more)
        {
            var tile = Written.Run(
                FormattableString.Invariant(
                    $$"""
                    size = [100, 100]
                    end = 1500
                    frames = 2
                    stepping = "{{stepping}}"
                    damping = 0.05
                    friction = {{friction}}
                    loads = [
                      { edge = "top", traction = [0, { to = -1e-4, over = 1000 }] },
                      { edge = "bottom", traction = [0, { to = 1e-4, over = 1000 }] },
                    ]
                    {{more}}
                    """
                )
            );
            return (tile.At(3 * across.X, 3 * across.Y) - tile.At(-3 * across.X, -3 * across.Y)).Dot(along);
        }

        const string Crack = "cracks = [{ from = [-16, -12], to = [16, 12] }]";
        double whole = Slip("");
        Assert.Equal(
            Math.Max(0, 1 - friction / 0.75),
            output.Shown((Slip(Crack) - whole) / (Slip(Crack + "\ncontact = false") - whole)),
            0.15
        );
    }

    /// <summary>Expected: the elastic impact of equal bars, which leaves the first at rest.</summary>
    [Theory]
    [InlineData("size = [202, 8]\nholes = [{ from = [-1, -9], to = [1, 9] }]", "0", 1000)]
    [InlineData("size = [200, 8]\ncracks = [{ from = [0, -9], to = [0, 9] }]", "0", 400)]
    [InlineData("size = [202, 6, 6]\nholes = [{ from = [-1, -9], to = [1, 9] }]", "0, 0", 800)]
    [InlineData("size = [202, 8]\nholes = [{ from = [-1, -9], to = [1, 9] }]\nstepping = \"implicit\"\ntime_step = 4", "0", 800)]
    public void Equal_bars_exchange_their_velocities_and_gain_no_energy(string bars, string rest, double end)
    {
        double first = 0,
            most = 0;
        var tile = Written.Run($"{bars}\nend = {end}\ninitial_velocity = [\"if(x < 0, 0.005, 0)\", {rest}]", afterStep: tile =>
        {
            var totals = tile.Step % 8 == 1 ? tile.Totals() : null;
            most = Math.Max(most, totals?.Kinetic + totals?.Elastic ?? 0);
            first = first == 0 ? most : first;
        });
        Assert.Equal(1, output.Shown(tile.Velocity(at => at.X > 0).X / 0.005), 0.05);
        Assert.Equal(0.005, tile.Velocity(at => at.X > 0).X + tile.Velocity(at => at.X < 0).X, 1e-7);
        Assert.InRange(output.Shown(most / first), 1, 1.005);
    }

    /// <summary>
    /// Expected: Hertz's F = 4/3 E* √R d^1.5. The depth is taken from a node below, by Boussinesq's solution on the axis.
    /// </summary>
    [Fact]
    public void A_sphere_indents_as_Hertz_says()
    {
        const double Radius = 3000,
            Stiffness = 1 / (1 - 0.25 * 0.25),
            Below = 19.5;
        var tile = Written.Run(
            """
            size = [61, 61, 40]
            end = 1
            frames = 1
            stepping = "static"
            loads = [
              { tool = { centre = [0, 0, 3020], radius = 3000 }, displacement = [0, 0, -0.022] },
              { edge = "back", displacement = [0, 0, 0] },
            ]
            """
        );
        double force = -tile.Conditions.Resultants()[0].Z,
            contact = Math.Cbrt(0.75 * force * Radius / Stiffness),
            pressure = 1.5 * force / (Math.PI * contact * contact),
            ratio = Below / contact,
            sunk =
                1.25
                * pressure
                * contact
                * (0.75 * ((1 + ratio * ratio) * Math.Atan(1 / ratio) - ratio) + ratio * (1 - ratio * Math.Atan(1 / ratio))),
            depth = 0.022 + tile.At(0, 0, 20 - Below).Z + sunk;
        Assert.Equal(1, output.Shown(force / (4 / 3.0 * Stiffness * Math.Sqrt(Radius) * Math.Pow(depth, 1.5))), 0.1);
    }

    /// <summary>
    /// Expected: momentum, and St. Venant's bar struck by a mass, whose force starts at ρ c A v and falls as exp(−ρ c A t/M).
    /// </summary>
    [Fact]
    public void A_striker_hands_its_momentum_to_a_bar()
    {
        double impulse = 0,
            early = 0;
        var tile = Written.Run(
            """
            size = [200, 8]
            end = 300
            loads = [{ tool = { point = [-100, 0], normal = [1, 0] }, mass = 800, initial_velocity = [0.001, 0] }]
            """,
            afterStep: tile =>
            {
                impulse += tile.Schedule.TimeStep * (tile.Step == 1 ? 0.5 : 1) * tile.Conditions.Resultants()[0].X;
                early = tile.Time <= 100 ? impulse : early;
            }
        );
        Assert.Equal(1, output.Shown(early / (0.8 * (1 - Math.Exp(-1)))), 0.03);
        Assert.Equal(1, output.Shown(impulse / (0.8 * (1 - Math.Exp(-3)))), 0.03);
        Assert.Equal(1, 1600 * tile.Velocity(_ => true).X / impulse, 0.02);
        Assert.InRange(tile.Totals().Kinetic + tile.Totals().Elastic, 0, 400 * 1e-6);
    }

    /// <summary>Expected: a block that is pressed on a plane and dragged along it takes μ times the pressing force.</summary>
    [Theory]
    [InlineData("static"), InlineData("explicit")]
    public void A_block_slides_on_a_plane_against_its_friction(string stepping)
    {
        var forces = Written.Run(
            $$"""
            size = [40, 8]
            end = 2000
            frames = 4
            stepping = "{{stepping}}"
            damping = 0.02
            loads = [
              { tool = { point = [0, -4], normal = [0, 1] }, friction = 0.3, velocity = [1e-5, 0] },
              { edge = "top", force = [0, { to = -0.002, over = 400 }], displacement = [0, "free"] },
            ]
            """
        ).Conditions.Resultants();
        Assert.Equal(0.002, forces[0].Y, 1e-4);
        Assert.Equal(0.3, output.Shown(forces[0].X / forces[0].Y), 0.01);
    }

    /// <summary>
    /// Expected: Coulomb's law. A bent beam's underside lengthens, and so slips outwards on both supports, and back as it is unloaded.
    /// Nothing but friction holds it sideways.
    /// </summary>
    [Theory]
    [InlineData(0.05, 1, 1), InlineData(0.2, 1, 1), InlineData(0.2, 2, -1)]
    public void A_beam_slips_on_all_its_tools_and_back(double friction, int end, int outwards)
    {
        var forces = Written.Run(
            $$"""
            size = [66, 12]
            end = {{end}}
            frames = {{3 * end}}
            stepping = "static"
            friction = {{friction}}
            loads = [
              { tool = { centre = [-30, -406], radius = 400 } },
              { tool = { centre = [30, -406], radius = 400 } },
              { tool = { centre = [0, 406], radius = 400 }, displacement = [0, { table = [[0, 0], [1, -0.02], [2, -0.005]] }] },
            ]
            """
        ).Conditions.Resultants();
        Assert.Equal(outwards * friction, output.Shown(forces[0].X / forces[0].Y), 0.005);
        Assert.Equal(-outwards * friction, forces[1].X / forces[1].Y, 0.005);
    }

    /// <summary>
    /// Expected: statics, with each roller on a node. The beam starts clear of its rollers, and nothing but they holds it.
    /// </summary>
    [Fact]
    public void A_loaded_beam_settles_on_frictionless_rollers()
    {
        var forces = Written.Run(
            """
            size = [60, 12]
            end = 1
            frames = 2
            stepping = "static"
            loads = [
              { tool = { centre = [-20, -47], radius = 40 } },
              { tool = { centre = [20, -47], radius = 40 } },
              { region = { from = [-2, 5], to = [2, 6] }, force = [0, { to = -1e-3, over = 1 }] },
            ]
            """
        ).Conditions.Resultants();
        Assert.Equal(1e-3, forces[0].Y + forces[1].Y, 1e-8);
        Assert.Equal(5e-4, forces[0].Y, 1.3e-5);
    }

    /// <summary>Expected: the bound of docs/method.md. Two discs shatter on each other, and their pieces rattle in a box.</summary>
    [Theory]
    [InlineData(0), InlineData(0.5)]
    public void Fragments_that_collide_gain_no_energy(double friction)
    {
        double first = 0;
        var tile = Written.Run(
            FormattableString.Invariant(
                $$"""
                size = [56, 32]
                outline = [{ centre = [-13, 2], radius = 12 }, { centre = [14, -1], radius = 12 }]
                periodic = "x"
                end = 1500
                friction = {{friction}}
                initial_velocity = ["if(x < 0, 0.02, -0.02)", 0]
                loads = [{ tool = { point = [0, -16], normal = [0, 1] } }, { tool = { point = [0, 16], normal = [0, -1] } }]
                """
            ),
            Written.Elastic + ", fracture_energy = 2e-4",
            tile =>
            {
                var totals = tile.Totals();
                first = first == 0 ? totals.Kinetic : first;
                Assert.InRange(totals.Kinetic + totals.Elastic, 0, 1.005 * first);
            }
        );
        Assert.InRange(output.Shown(tile.Totals().CrackSize), 50, 1e4);
    }

    /// <summary>Expected: the rigid rotation that it was given.</summary>
    [Fact]
    public void A_cracked_body_that_is_turned_feels_nothing()
    {
        var tile = Written.Run(
            """
            size = [30, 20]
            end = 50
            friction = 0.5
            cracks = [{ from = [-9, -5], to = [8, 6] }]
            initial_displacement = ["-0.4 * x - 0.8 * y", "0.8 * x - 0.4 * y"]
            """,
            Brittle
        );
        Assert.InRange(tile.Totals().Kinetic + tile.Totals().Elastic, -1e-18, 1e-18);
    }

    /// <summary>Expected: Kalthoff and Winkler's 70°, between the notch and a point well along its crack.</summary>
    [Fact]
    public void A_striker_cracks_the_plate_of_Kalthoff_and_Winkler_at_their_angle()
    {
        using var folder = new Scratch();
        var tile = Bench.Run(Bench.ProblemOf(folder.Example("kalthoff-winkler", "striker.toml", ("0.5 mm", "1 mm"))));
        var tip = tile.Slots()
            .Where(index => tile.Position(index) is { Y: > 0.048 and < 0.05, X: > 0 and < 0.04 })
            .MaxBy(index => tile.Damage(index).Grown);
        Assert.InRange(tile.Damage(tip).Grown, 0.3, 1);
        Assert.InRange(output.Shown(double.RadiansToDegrees(Math.Atan2(tile.Position(tip).Y - 0.026, tile.Position(tip).X))), 62, 76);
    }
}
