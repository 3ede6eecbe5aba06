using Peridot.Numerics.Geometry;
using Peridot.Stages.Lammps;
using Peridot.Tests.Support;
using static System.FormattableString;

namespace Peridot.Benchmarks;

/// <summary>
/// Two grains of graphene that meet along y in a symmetric boundary of 21.8°, in LAMMPS and as predicted by the example's model. The
/// boundary is first left as strong as the grains. Then it is fitted to the first two runs, and predicts the third.
/// </summary>
internal static class Bicrystal
{
    private const double Bond = 1.46051,
        Tilt = 10.893,
        Rate = 0.008,
        Grip = 5;

    public static async Task RunAsync()
    {
        (double Size, double Crack, bool Across, double Strain)[] runs =
        [
            (70, 0, false, 0.16),
            (130, 30, false, 0.06),
            (190, 60, false, 0.045),
            (130, 30, true, 0.07),
        ];
        var md = new double[runs.Length];
        await Parallel.ForAsync(0, runs.Length, async (k, _) =>
            md[k] = await AtomsAsync(runs[k].Size, runs[k].Crack, runs[k].Across, runs[k].Strain)
        );
        double[] Predicted(string boundary) =>
            [.. runs.AsParallel().AsOrdered().Select(run => Strength(run.Size, run.Crack, run.Across, run.Strain, boundary))];
        double strength = md[0],
            energy = 10;
        string Boundary() => Invariant($"interfaces = [{{ fracture_energy = \"{energy} J/m^2\", tensile_strength = \"{strength} GPa\" }}]");
        for (int round = 0; round < 3; round++)
            energy *= Math.Pow(md[1] / Strength(runs[1].Size, runs[1].Crack, false, runs[1].Strain, Boundary()), 2);
        Console.WriteLine($"The fitted boundary: {strength:F1} GPa and {energy:F1} J/m²");
        foreach (var (k, (plain, fitted)) in Predicted("").Zip(Predicted(Boundary())).Index())
            Console.WriteLine(
                $"{runs[k].Size} Å, crack of {runs[k].Crack} Å {(runs[k].Across ? "across" : "along")} the boundary: {md[k]:F1} GPa; errors {plain / md[k] - 1:+0 %;-0 %} without it, and {fitted / md[k] - 1:+0 %;-0 %} with it"
            );
    }

    /// <summary>
    /// Atoms lie amid the triangles of the centres of their rings, so each has three bonds. The centres are those of one grain and their
    /// mirror images, and two that would crowd each other become one.
    /// </summary>
    private static IEnumerable<Vector3D> Atoms(double size)
    {
        double side = Math.Sqrt(3) * Bond;
        var turn = Rotation.AboutZ(double.DegreesToRadians(Tilt));
        Vector3D[] centres =
        [
            .. from step in new Offset((int)size, (int)size).Within()
            let at = turn.Inward(side * new Vector3D(step.Across * Math.Sqrt(0.75), step.Up + step.Across / 2.0))
            where at.X > -1e-6 && Math.Max(at.X, Math.Abs(at.Y)) < size / 2 + 2 * side
            from centre in at.X < 0.35 * side ? [at with { X = 0 }] : new[] { at, new(-at.X, at.Y + 0.01) }
            select centre,
        ];
        return from first in Enumerable.Range(0, centres.Length)
               let near = centres.Index().Where(other => (other.Item - centres[first]).Length() < 2 * side).ToArray()
               from second in near.Where(other => other.Index > first)
               from third in near.Where(other => other.Index > second.Index)
               let ab = second.Item - centres[first]
               let ac = third.Item - centres[first]
               let hub = (ab.Dot(ab) * ac - ac.Dot(ac) * ab).Cross(new(0, 0, 0.5)) / ab.CrossZ(ac)
               where hub.Length() < side && near.All(other => (other.Item - centres[first] - hub).Length() > hub.Length() - 1e-9)
               let atom = centres[first] + (ab + ac) / 3
               where Math.Max(Math.Abs(atom.X), Math.Abs(atom.Y)) < size / 2
               select atom;
    }

    /// <summary>The sheet is pulled along x. For a crack across the boundary, it is first turned by a right angle.</summary>
    private static async Task<double> AtomsAsync(double size, double crack, bool across, double strain)
    {
        Vector3D[] atoms =
        [
            .. Atoms(size).Select(at => across ? new(at.Y, at.X) : at).Where(at => Math.Abs(at.X) > 1.3 || Math.Abs(at.Y) > crack / 2),
        ];
        using var folder = new Scratch();
        File.Copy(Path.Combine(Repository.Root, "Stages", "Lammps", "carbon.tersoff"), folder["carbon.tersoff"]);
        folder.Write(
            "sheet.data",
            Invariant(
                $"sheet\n\n{atoms.Length} atoms\n1 atom types\n{-size} {size} xlo xhi\n{-size} {size} ylo yhi\n-5 5 zlo zhi\n\nAtoms\n\n"
            ) + string.Concat(atoms.Select((at, k) => Invariant($"{k + 1} 1 {at.X} {at.Y} 0\n")))
        );
        folder.Write(
            "in",
            Invariant(
                $"""
                units metal
                dimension 2
                boundary f f p
                read_data sheet.data
                mass 1 12.011
                pair_style tersoff
                pair_coeff * * carbon.tersoff C
                neighbor 0.5 bin
                thermo_modify lost ignore
                fix flat all enforce2d
                minimize 0 1e-3 500 2000
                reset_timestep 0
                region left block INF {Grip - size / 2} INF INF INF INF units box
                region right block {size / 2 - Grip} INF INF INF INF INF units box
                group left region left
                group right region right
                velocity all ramp vx {-Rate * (size / 2 - Grip)} {Rate * (size / 2 - Grip)} x {Grip - size / 2} {size / 2 - Grip} units box
                fix md all nve
                fix left left setforce 0 NULL 0
                fix right right setforce 0 NULL 0
                variable force equal (f_left[1]-f_right[1])/2
                fix mean all ave/time 1 50 50 v_force file force
                timestep 0.001
                run {Math.Round(strain / Rate * 1000)}
                """
            )
        );
        await LammpsProgram.RunAsync(folder.Root, "in", default);
        return File.ReadLines(folder["force"]).Where(line => line[0] != '#').Max(line => double.Parse(line.Split(' ')[1], null))
            * 160.2177
            / (3.35 * size);
    }

    private static double Strength(double size, double crack, bool across, double strain, string boundary)
    {
        using var folder = new Scratch();
        string text = Invariant(
            $$"""
            units = "metal"
            material = { model = "{{Repository.Example("polycrystal", "model.json")}}", orientation = {{(across ? 90 - Tilt : Tilt)}} }
            [predict]
            size = [{{size}}, {{size}}]
            spacing = 5
            end = {{1.3 * strain / Rate}}
            cracks = [{{(crack > 0 ? Invariant($"{{ from = [0, {-crack / 2}], to = [0, {crack / 2}] }}") : "")}}]
            initial_velocity = ["{{Rate}} * x", 0]
            materials = [{ region = { from = [{{(across ? "-999, 0" : "0, -999")}}], to = [999, 999] }, orientation = {{(
                across ? 90 + Tilt : -Tilt
            )}} }]
            loads = [{ edge = "left", velocity = ["{{Rate}} * x", "free"] }, { edge = "right", velocity = ["{{Rate}} * x", "free"] }]
            {{boundary}}
            """
        );
        var problem = Bench.ProblemOf(folder.Write("bicrystal.toml", text));
        double peak = 0;
        Bench.Run(problem, tile => peak = Math.Max(peak, tile.Conditions.Resultants() is var forces ? (forces[1].X - forces[0].X) / 2 : 0));
        return peak / problem.Grid.Section(0, problem.Thickness) / 1e9;
    }
}
