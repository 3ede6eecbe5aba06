using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Damage;
using Peridot.Numerics.Geometry;
using Peridot.Tests.Support;

namespace Peridot.Tests.Numerics;

/// <summary>Expected values follow from the fields that the atoms are given.</summary>
public class CoarseGrainingTests
{
    private static readonly Vector3D[] Basis = [new(1 / 6.0, 0.75), new(1 / 3.0, 0.25), new(2 / 3.0, 0.25), new(5 / 6.0, 0.75)];

    [Theory]
    [
        InlineData("Connectivity", true),
        InlineData("Connectivity", false),
        InlineData("Cluster", false),
        InlineData("Smoothness", true),
        InlineData("Cone", false)
    ]
    public void Mass_momentum_and_force_carry_over(string method, bool periodic)
    {
        var sheet = Honeycomb(periodic);
        var random = new Random(1);
        var atoms = new AtomFrame(
            [.. sheet.Positions.Select(at => random.Noise(0.02) + new Vector3D(at.X > 3 ? 2 : 0, 0))],
            [.. sheet.Positions.Select(_ => random.Noise(1))]
        );
        var grainer = new CoarseGrainer(sheet, new CoarseGrainSettings(3.5, 7, 2, Enum.Parse<Weighting>(method)));
        var coarse = grainer.Next(atoms);
        var volume = 2 * grainer.Grid.CellVolume(1);

        Assert.Equal(sheet.Masses.Sum(), volume * coarse.Density.Sum(), 1e-8);
        Assert.Equal(atoms.Forces!.Sum(force => force.Y), volume * coarse.BodyForce.Sum(force => force.Y), 1e-9);
        Assert.Equal(
            sheet.Masses.Zip(atoms.Displacements, (mass, move) => mass * move.X).Sum(),
            volume * coarse.Density.Zip(coarse.Displacement, (density, move) => density * move.X).Sum(),
            1e-7
        );
    }

    [Fact]
    public void Without_a_crack_connectivity_is_the_cone_and_a_uniform_strain_stays_uniform()
    {
        var sheet = Honeycomb(periodic: false);
        var (grid, connected) = Coarse(sheet, Weighting.Connectivity, at => new Vector3D(0.01 * at.Y, 0.02 * at.X));
        Assert.Equal(Coarse(sheet, Weighting.Cone, at => new Vector3D(0.01 * at.Y, 0.02 * at.X)).Moves, connected);
        Assert.All(Enumerable.Range(0, grid.Count).Where(node => grid.Position(node).Length() < 7), node =>
            Assert.Equal(0.02 * grid.Position(node).X, connected[node].Y, 1e-3)
        );
    }

    [Fact]
    public void A_crack_is_kept_sharp_by_connectivity_and_smeared_by_the_cone()
    {
        double Smear(Weighting method) =>
            Coarse(Honeycomb(periodic: false), method, at => new Vector3D(2 * Math.Sign(at.X), 0))
                .Moves.Average(move => 2 - Math.Abs(move.X));
        Assert.Equal(0, Smear(Weighting.Connectivity), 1e-12);
        Assert.Equal(0, Smear(Weighting.Cluster), 1e-12);
        Assert.True(Smear(Weighting.Cone) > 0.1);
    }

    [Fact]
    public void The_smoothness_indicator_is_zero_across_a_jump_and_one_in_a_linear_field()
    {
        Vector3D[] offsets = [.. new NodeBox(0, -2, 10, 3).Nodes().Select(node => new Vector3D(node.Column, node.Row))];
        int far = Array.IndexOf(offsets, new Vector3D(9, 0));
        Assert.Equal(
            0,
            SmoothnessIndicator.Of(offsets, [.. offsets.Select(at => new Vector3D(0.01 * at.X + (at.X > 4 ? 1 : 0), 0))], far),
            1e-9
        );
        Assert.Equal(1, SmoothnessIndicator.Of(offsets, [.. offsets.Select(at => new Vector3D(0.01 * at.X, 0))], far));
    }

    [Theory]
    [InlineData(false), InlineData(true)]
    public void A_slit_is_found_from_the_atoms_and_a_whole_sheet_has_none(bool turned)
    {
        IReadOnlyList<Segment> Found(Func<Vector3D, bool> kept) =>
            new Survey(Honeycomb(periodic: false, kept, turned), 3.5, 2).Cracks;
        Assert.Empty(Found(_ => true));
        var slit = Assert.Single(Found(at => !(at.X is > 0 and < 0.7 && at.Y < -7)));
        Assert.Equal(0, slit.To.X, 1e-9);
        Assert.Equal(-7, slit.To.Y, 3.5);
        Assert.True(slit.From.Y < -20);
    }

    [Fact]
    public void A_hole_has_no_nodes_and_no_bonds_across_it()
    {
        var sheet = Honeycomb(periodic: false, at => at.Length() > 7);
        var grainer = new CoarseGrainer(sheet, new CoarseGrainSettings(3.5, 7, 1));
        var sample = new CoarseSample(grainer.Grid, [grainer.Next(new AtomFrame(new Vector3D[sheet.Count], null))]);
        var specimen = new FractureSample(sample, 1, new Survey(sheet, 3.5, 2).Cracks, []).Specimen();
        Assert.False(specimen.Holds(new(6, 6)));
        Assert.True(specimen.CrackSeparates(new(3, 6), new(5, 0)));
        Assert.False(specimen.CrackSeparates(new(1, 1), new(3, 0)));
    }

    private static (Grid Grid, Vector3D[] Moves) Coarse(Sheet sheet, Weighting method, Func<Vector3D, Vector3D> field)
    {
        var grainer = new CoarseGrainer(sheet, new CoarseGrainSettings(3.5, 7, 1, method));
        return (grainer.Grid, grainer.Next(new AtomFrame([.. sheet.Positions.Select(field)], null)).Displacement);
    }

    /// <summary>About 42 bonds square, centred on the origin, with two masses.</summary>
    private static Sheet Honeycomb(bool periodic, Func<Vector3D, bool>? kept = null, bool turned = false)
    {
        Vector3D[] atoms =
        [
            .. from cell in new NodeBox(-7, -12, 7, 12).Nodes()
            from site in Basis
            let at = new Vector3D(3 * (cell.Column + site.X), Math.Sqrt(3) * (cell.Row + site.Y))
            let placed = turned ? new Vector3D(at.Y, at.X) : at
            where kept?.Invoke(placed) != false
            select placed,
        ];
        var size = new Vector3D(42, 24 * Math.Sqrt(3));
        return new Sheet(
            atoms,
            new double[atoms.Length],
            [.. atoms.Select((_, atom) => atom % 2 == 0 ? 10.8 : 14)],
            periodic ? size : default,
            -0.5 * size
        );
    }
}
