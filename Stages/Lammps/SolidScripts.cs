using MathNet.Numerics;
using MathNet.Numerics.Random;
using Peridot.Experiments;
using Peridot.Formats.Units;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Operator;
using static System.FormattableString;

namespace Peridot.Stages.Lammps;

/// <summary>The LAMMPS inputs of a <see cref="SolidRecipe"/>. Each runs from the output folder.</summary>
internal sealed class SolidScripts(SolidRecipe recipe)
{
    /// <summary>With which the stiffness is measured.</summary>
    public const double ProbeStrain = 0.001;

    /// <summary>A tension test's stress is a mean over so many steps.</summary>
    private const int ReadingSteps = 25;

    /// <summary>The most waves in one training load.</summary>
    private const int Mixed = 6;

    /// <summary>Frees the cell of stress, and writes it anew.</summary>
    public string Relaxation() =>
        $"""
            {Start("lammps/cell.data", Axes.All)}
            fix relax all box/relax aniso 0 vmax 0.001
            minimize 0 1e-10 5000 50000
            minimize 0 1e-10 5000 50000
            write_data lammps/relaxed.data nocoeff
            """;

    /// <summary>
    /// Gives the cell each of the six strains, both ways, lets its atoms relax, and prints the six pressures in Voigt's order.
    /// </summary>
    public string Stiffness()
    {
        var (_, y, z) = recipe.Cell.Size;
        string Strained(int way, int sign) =>
            Invariant(
                $"""
                clear
                {Start("lammps/cell.data", Axes.All)}
                change_box all triclinic
                change_box all {(
                    way < 3
                        ? Invariant($"{"xyz"[way]} scale {1 + sign * ProbeStrain}")
                        : Invariant($"{"yzxzxy".Substring(2 * way - 6, 2)} final {sign * ProbeStrain * (way == 5 ? y : z)}")
                )} remap units box
                thermo_style custom step pe pxx pyy pzz pyz pxz pxy
                minimize 0 1e-10 10000 100000
                print "$(pxx) $(pyy) $(pzz) $(pyz) $(pxz) $(pxy)" {(way == 0 && sign > 0 ? "file" : "append")} lammps/stress.txt
                """
            );
        return string.Join('\n', Enumerable.Range(0, 6).SelectMany(way => new[] { Strained(way, 1), Strained(way, -1) }));
    }

    /// <summary>
    /// Training loads: single waves along x, and for each length of wave two mixtures of directions. Validation loads: pushes on balls.
    /// </summary>
    /// <param name="shear">μ, in eV/Å³.</param>
    public IEnumerable<(string Name, string Script)> StaticSamples(double shear)
    {
        var size = recipe.Cells.On(recipe.Cell.Size);
        double scale = recipe.Strain * shear * recipe.Cell.Size.X * recipe.Cell.Size.Y * recipe.Cell.Size.Z / recipe.Cell.Atoms.Count;
        var random = new MersenneTwister(1);
        (Vector3D Force, string Shape) Wave(Offset mode, Vector3D way, double phase)
        {
            var wave = Vector3D.Of(axis => Math.Tau * mode[axis] / size[axis]);
            return (
                scale * wave.Length() * way,
                Invariant($"cos(({wave.X})*f_origin[1]+({wave.Y})*f_origin[2]+({wave.Z})*f_origin[3]+{phase})")
            );
        }

        foreach (var (waves, axis, _) in new NodeBox(1, 0, recipe.Modes + 1, 2).Nodes())
            yield return Static($"train/wave-{waves}-{"xy"[axis]}", [Wave(new Offset(waves, 0), Vector3D.Along(axis), 0)]);
        var modes = recipe.Modes > 0 ? new Family(Math.Max(1.75, recipe.Modes), 3).Bonds : [];
        foreach (
            var (shell, copy) in modes
                .Where(mode => mode.IsForward)
                .GroupBy(mode => mode.Square)
                .SelectMany(shell => "ab".Select(copy => (shell, copy)))
        )
        {
            Offset[] chosen = [.. shell.SelectPermutation(random).Take(Mixed)];
            Vector3D Way() => Vector3D.Of(_ => random.NextDouble() - 0.5).Normalised() / Math.Sqrt(chosen.Length);
            yield return Static(
                $"train/mixture-{shell.Key}{copy}",
                [.. chosen.Select(mode => Wave(mode, Way(), Math.Tau * random.NextDouble()))]
            );
        }

        Vector3D[] pushes = recipe.Modes > 0 ? [new(1, 0, 0), new(0, 0.6, 0.8), new(0.48, -0.64, 0.6)] : [];
        foreach (var (number, push) in pushes.Index())
        {
            double radius = (0.48 - 0.06 * number) * Math.Min(size.X, Math.Min(size.Y, size.Z));
            string distance = Invariant($"sqrt(f_origin[1]^2+f_origin[2]^2+f_origin[3]^2)/{radius}");
            yield return Static(
                $"validate/ball-{number + 1}",
                [(scale * Math.Tau / radius * push, $"cos(PI/2*{distance})^2*({distance}<1)")]
            );
        }
    }

    /// <summary>
    /// The surfaces relax first. Then the atoms start with the velocity of an even stretch, and those of any grips keep it along x.
    /// </summary>
    public string Tension(SolidTension test, Vector3D size) =>
        Invariant(
            $"""
            {Start($"lammps/tension/{test.Name}.data", test.Periodic)}
            minimize 0 1e-4 200 2000
            reset_timestep 0
            timestep {test.TimeStep}
            {(test.Temperature > 0 ? Invariant($"velocity all create {2 * test.Temperature} 1 mom yes") : "")}
            {(test.Periodic.Has(0) ? Stretched(test, size) : Gripped(test, size))}
            fix move all nve
            variable strain equal {test.Rate}*time
            fix mean all ave/time 1 {ReadingSteps} {ReadingSteps} v_stress
            fix curve all print {ReadingSteps} "$(v_strain:%.5f),$(f_mean:%.3f)" file tension/{test.Name}.csv screen no title strain,stress_gpa
            dump frames all custom {test.StepsPerFrame} tension/{test.Name}.dump id mass xu yu zu
            dump_modify frames sort id time yes format float %.2f format 2 %.6g
            run {test.StepsPerFrame * test.Frames}
            """
        );

    private static string Stretched(SolidTension test, Vector3D size) =>
        Invariant(
            $"""
            fix pull all deform 1 x erate {test.Rate} remap x
            thermo_style custom step pe pxx
            variable stress equal -pxx*ly*lz*{1e-4 / (size.Y * size.Z)}
            """
        );

    private static string Gripped(SolidTension test, Vector3D size) =>
        Invariant(
            $"""
            variable right atom x>{size.X / 2 - SolidTension.Grip}
            variable left atom x<{SolidTension.Grip - size.X / 2}
            group right variable right
            group left variable left
            variable speed atom {test.Rate}*x+vx*(1-v_left-v_right)
            velocity all set v_speed NULL NULL units box
            fix right right setforce 0 NULL NULL
            fix left left setforce 0 NULL NULL
            variable stress equal -f_right[1]*{UnitStyle.ElectronVolt * 1e21 / (size.Y * size.Z)}
            """
        );

    private string Start(string data, Axes periodic) =>
        $"""
            units metal
            boundary {string.Join(' ', Enumerable.Range(0, 3).Select(axis => periodic.Has(axis) ? 'p' : 'm'))}
            read_data {data}
            pair_style {recipe.PairStyle}
            {string.Join(
                '\n',
                recipe.Coefficients.Select(line =>
                    $"pair_coeff {line.Replace(SolidRecipe.FileWord, LammpsFolder.Potential, StringComparison.Ordinal)}"
                )
            )}
            neighbor 1.0 bin
            neigh_modify every 1 delay 0 check yes
            """;

    /// <summary>The load is evaluated at the reference positions, and its mean is taken off.</summary>
    private (string, string) Static(string name, (Vector3D Force, string Shape)[] parts)
    {
        string Each(Func<char, int, string> lines) => string.Join('\n', "xyz".Select(lines));
        return (
            name,
            $"""
            {Start("solid.data", Axes.All)}
            fix origin all store/state 0 xu yu zu
            {Each(
                (letter, axis) =>
                    $"variable raw{letter} atom {string.Join('+', parts.Select(part => Invariant($"({part.Force[axis]})*{part.Shape}")))}"
            )}
            compute mean all reduce ave v_rawx v_rawy v_rawz
            thermo_style custom step pe c_mean[1]
            run 0
            {Each((letter, axis) => $"variable shifted{letter} atom v_raw{letter}-($(c_mean[{axis + 1}]))")}
            fix held all store/state 0 v_shiftedx v_shiftedy v_shiftedz
            thermo_style custom step pe
            run 0
            {Each((letter, axis) => $"variable f{letter} atom f_held[{axis + 1}]")}
            compute d all displace/atom
            variable work atom -v_fx*c_d[1]-v_fy*c_d[2]-v_fz*c_d[3]
            fix load all addforce v_fx v_fy v_fz energy v_work
            fix_modify load energy yes
            minimize 0 1e-6 20000 200000
            run 0
            write_dump all custom {name}.dump id c_d[1] c_d[2] c_d[3] v_fx v_fy v_fz modify sort id format float %.3g
            """
        );
    }
}
