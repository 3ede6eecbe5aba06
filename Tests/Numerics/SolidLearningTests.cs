using Peridot.Experiments;
using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Learning;
using Peridot.Numerics.Materials;
using Peridot.Numerics.Operator;
using Peridot.Stages.Lammps;
using Peridot.Stages.Learning;
using Peridot.Tests.Support;

namespace Peridot.Tests.Numerics;

public class SolidLearningTests
{
    private static readonly Elasticity Layered = new(new(2.1, 1.6, 1.1), new(0.5, 0.45, 0.7), new(0.35, 0.4, 0.6));

    /// <summary>
    /// Expected: the constants whose Christoffel tensor gave the loads. The cube lies askew, and in a slab of two layers.
    /// </summary>
    [Theory]
    [InlineData(true), InlineData(false)]
    public async Task The_stiffness_of_a_classical_solid_is_learned_from_waves(bool cubic)
    {
        var stiffness = cubic ? Solids.Cubic with { Axes = Solids.Turned } : Layered;
        CoarseSample[] samples =
        [
            .. Enumerable.Range(0, 5).Select(seed => Waves(stiffness, cubic ? 2 : 12, seed) with { Axes = cubic ? Solids.Turned : null }),
        ];
        var fit = await FitAsync(samples[1..], samples[0]);
        var learned = Elasticity.Of(fit.Learned!.Moduli).Plus(1, fit.Learned.Deviation!);
        Assert.All(learned.Constants().Zip(stiffness.Constants()), pair =>
            Assert.Equal(pair.Second, pair.First, 0.01 * stiffness.Normal.X)
        );
        Assert.InRange(fit.Errors!.Value.Displacement, 0, 0.01);
        var material = Material.Of(fit.Learned.Moduli, 1, fit.Learned.Kernel, 1).Deviating(fit.Learned.Deviation!);
        Assert.InRange(Validation.OfForm(samples[0], material).Displacement, 0, 0.03);
    }

    [Fact]
    public async Task A_slab_cannot_give_nine_constants_and_says_so()
    {
        CoarseSample[] samples = [.. Enumerable.Range(0, 4).Select(seed => Waves(Layered, 2, seed))];
        Assert.Contains("do not determine all 9", (await FitAsync(samples[1..], samples[0])).Failure, StringComparison.Ordinal);
    }

    /// <summary>Expected: the axes that the lattice was turned by, up to the cube's symmetry, and none for a hexagonal crystal.</summary>
    [Theory]
    [InlineData("diamond"), InlineData("fcc"), InlineData("bcc"), InlineData("hcp")]
    public void A_cubic_crystals_axes_are_found_from_its_bonds(string lattice)
    {
        var axes = Rotation.Of(new(0.9, 0.31, -0.47), new(0.2, -1, 0.33));
        var cell =
            lattice == "hcp"
                ? new UnitCell(
                    3 * new Vector3D(1, Math.Sqrt(3), Math.Sqrt(8 / 3.0)),
                    [(default, 1), (new(0.5, 0.5), 1), (new(0.5, 5 / 6.0, 0.5), 1), (new(0, 1 / 3.0, 0.5), 1)],
                    [1]
                )
                : UnitCell.Of(lattice, 4, [1]);
        var random = new Random(1);
        var sheet = SheetOf([
            .. SolidAtoms.Of(cell, Test(new(36, 36, 36), axes)).Atoms.Select(atom => atom.At + Solids.Noise(random, 0.03)),
        ]);
        var found = new AtomicBonds(sheet, new AtomBins(sheet, 4)).Crystal();
        Assert.Equal(lattice == "hcp", found is null);
        foreach (var direction in found is null ? [] : Enumerable.Range(0, 6).Select(_ => Solids.Noise(random, 1)))
            Assert.Equal(Crystal.Cubic(axes).Skew(direction), found!.Value.Skew(direction), 0.03);
    }

    /// <summary>
    /// Expected: the disc that was cut, with its rim's broken bonds, and the two halves' own displacements up to its faces.
    /// </summary>
    [Fact]
    public void A_penny_crack_is_found_and_is_not_smeared()
    {
        var atoms = SolidAtoms.Of(UnitCell.Of("diamond", 5.431, [1]), Test(new(54, 76, 76), Solids.Turned) with { Penny = 50 });
        var sheet = SheetOf([.. atoms.Atoms.Select(atom => atom.At)]);
        var (flaw, cracks) = Assert.Single(new Survey(sheet, 5.43, 4).Inner);
        Assert.InRange(flaw.Length, 50, 50 + 2 * 2.35);
        Assert.Equal(1, Math.Abs(Assert.Single(cracks).Normal.X), 1e-3);
        Assert.InRange(flaw.Centre.Length(), 0, 1);

        double Face(Weighting weighting)
        {
            var grainer = new CoarseGrainer(sheet, new CoarseGrainSettings(5.43, 10.86, 0, weighting));
            var frame = grainer.Next(new AtomFrame([.. sheet.Positions.Select(at => new Vector3D(0.1 * Math.Sign(at.X), 0))], null));
            Assert.Equal(1, frame.Density.Sum() * grainer.Grid.CellVolume(0) / sheet.Count, 1e-6);
            return frame.Displacement[grainer.Grid.Index(grainer.Grid.Nearest(new(2.5, 1, 1)))].X;
        }

        Assert.Equal(0.1, Face(Weighting.Connectivity), 1e-9);
        Assert.InRange(Face(Weighting.Cone), 0, 0.08);
    }

    private static SolidTension Test(Vector3D size, Rotation axes) => new("test", size, axes, Axes.None, 0, 0, 0, 0, 0, 1, 1, 4, 1, 0);

    private static Sheet SheetOf(Vector3D[] atoms) => new(atoms, new double[atoms.Length], [.. atoms.Select(_ => 1.0)]) { IsSolid = true };

    private static Task<FitResult> FitAsync(CoarseSample[] training, CoarseSample validation)
    {
        var total = ResidualGram.Sum([
            .. training.Select(sample => ResidualGram.Of(sample, new Family(3, 3)).Normalised(sample.Compliance())),
        ]);
        return KernelStage.FitAsync(
            3,
            5,
            Optimiser.GaussNewton,
            total,
            values => Task.FromResult(total.Evaluate(values)),
            kernel => Task.FromResult<ValidationErrors[]>([Validation.Of(validation, kernel)])
        );
    }

    private static CoarseSample Waves(Elasticity stiffness, int layers, int seed)
    {
        var grid = Solids.Grid(14, 13, layers, Axes.All);
        var random = new Random(seed);
        var frame = new CoarseFrame([.. Enumerable.Repeat(1.0, grid.Count)], new Vector3D[grid.Count], new Vector3D[grid.Count]);
        foreach (var mode in new Family(2, layers > 2 ? 3 : 2).Bonds.Where(mode => mode.IsForward))
        {
            Vector3D wave = Vector3D.Of(axis => Math.Tau * mode[axis] / grid.Size[axis]),
                move = Solids.Noise(random, 1e-3 / mode.Square);
            double phase = Math.Tau * random.NextDouble();
            for (int node = 0; node < grid.Count; node++)
            {
                double height = Math.Cos(wave.Dot(grid.Position(node)) + phase);
                frame.Displacement[node] += height * move;
                frame.BodyForce[node] += height * (Solids.Christoffel(stiffness, wave) * move);
            }
        }

        return new CoarseSample(grid, [frame]);
    }
}
