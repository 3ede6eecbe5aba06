using Peridot.Experiments;
using Peridot.Formats.Units;
using Peridot.Numerics.Geometry;
using static System.FormattableString;

namespace Peridot.Stages.Lammps;

/// <summary>The LAMMPS inputs of a <see cref="Recipe"/>. Each runs from the output folder.</summary>
internal sealed class Scripts(Recipe recipe)
{
    /// <summary>The strain with which the moduli are measured at 0 K; it is five times as much when warm.</summary>
    private const double ProbeStrain = 0.001;

    /// <summary>A tension test's stress is a mean over so many steps.</summary>
    private const int ReadingSteps = 50;

    /// <summary>The validation loads of You et al.: direction, whether the discs lie along y, and their radius over the box.</summary>
    private static readonly (int Axis, bool Upright, double Radius)[] Discs =
    [
        (0, false, 0.25),
        (1, false, 0.25),
        (0, false, 0.15),
        (1, false, 0.15),
        (0, false, 0.1),
        (0, true, 0.25),
        (1, true, 0.25),
        (0, true, 0.15),
        (1, true, 0.15),
        (0, true, 0.1),
    ];

    private bool Warm => recipe.Temperature > 0;

    private string Pair =>
        $"""
            pair_style {recipe.PairStyle}
            pair_coeff * * lammps/potential {string.Join(' ', recipe.Elements)}
            neighbor 1.0 bin
            neigh_modify every 1 delay 0 check yes
            """;

    /// <summary>The perfect sheet, centred on the origin with a column of bonds across x = 0.</summary>
    public string Sheet()
    {
        var cell = recipe.Cell;
        var half = 0.5 * recipe.Size;
        var sites = recipe.Basis
            .Select(site => Invariant($"basis {site.X} {site.Y} 0"));
        return Invariant(
            $"""
            units metal
            dimension 2
            boundary p p p
            lattice custom {recipe.BondLength} a1 {cell.X} 0 0 a2 0 {cell.Y} 0 {string.Join(' ', sites)} origin {recipe.CellsAcross
                % 2
                / 2.0} {recipe.CellsUp % 2 / 2.0} 0
            region box block {-half.X} {half.X} {-half.Y} {half.Y} -5 5 units box
            create_box {recipe.Elements.Count} box
            region plane block INF INF INF INF -0.1 0.1 units box
            create_atoms 1 region plane basis 2 {recipe.Elements.Count} basis 4 {recipe.Elements.Count}
            {string.Join('\n', recipe.Masses.Select((mass, type) => Invariant($"mass {type + 1} {mass:G10}")))}
            {(recipe.Relax ? Relaxation() : "")}
            write_data sheet.data nocoeff
            variable slit atom "x > 0.01 && x < {0.7 * recipe.BondLength} && y < {recipe.Slit - half.Y}"
            group slit variable slit
            delete_atoms group slit
            change_box all boundary f f p x final {-6 * half.X} {6 * half.X} y final {-6 * half.Y} {6 * half.Y} units box
            write_data slit.data nocoeff
            """
        );
    }

    /// <summary>Strains the cell along x, both ways, and prints the strain and the two stresses in bars of the box's own height.</summary>
    public string Moduli() =>
        string.Join(
            '\n',
            new[] { 1, -1 }.Select(sign =>
                Invariant(
                    $"""
                    clear
                    {Start("sheet.data", "p p p")}
                    change_box all x scale {1 + sign * (Warm ? 5 : 1) * ProbeStrain} remap
                    variable xx equal -pxx
                    variable yy equal -pyy
                    thermo_style custom step pe pxx pyy
                    {(
                        Warm
                            ? $"{Heat()}\nfix mean all ave/time 5 {100 * recipe.ThermalFrames} {500 * recipe.ThermalFrames} v_xx v_yy\nrun {500 * recipe.ThermalFrames}"
                            : "minimize 0 1e-8 10000 100000"
                    )}
                    print "{sign * (Warm ? 5 : 1) * ProbeStrain} {(Warm ? "$(f_mean[1]) $(f_mean[2])" : "$(v_xx) $(v_yy)")}" {(
                        sign > 0 ? "file" : "append"
                    )} lammps/stress.txt
                    """
                )
            )
        );

    /// <param name="shear">μ times the thickness, in eV/Å².</param>
    public IEnumerable<(string Name, string Script)> StaticSamples(double shear)
    {
        var size = recipe.Size;
        double area = size.X * size.Y / (4 * recipe.CellsAcross * recipe.CellsUp);
        foreach (var (across, up, _) in new NodeBox(0, 0, recipe.Modes + 1, recipe.Modes + 1).Nodes().Skip(1))
        {
            var wave = Math.Tau * new Vector3D(across / size.X, up / size.Y);
            for (int axis = 0; axis < 2; axis++)
                yield return Static(
                    $"train/wave-{across}-{up}-{"xy"[axis]}",
                    axis,
                    Invariant($"{recipe.Strain * shear * wave.Length() * area}*cos({wave.X}*f_origin[1])*cos({wave.Y}*f_origin[2])")
                );
        }

        foreach (var (number, (axis, upright, radius)) in Discs.Index().Where(_ => recipe.Modes > 0))
        {
            var discs = Enumerable
                .Range(-1, 3)
                .Select(j =>
                {
                    string distance = Invariant(
                        $"sqrt((f_origin[1]-({(upright ? 0 : j * size.X / 2)}))^2+(f_origin[2]-({(upright ? j * size.Y / 2 : 0)}))^2)/{radius * Math.Min(size.X, size.Y)}"
                    );
                    return $"{(j == 0 ? "+" : "-")}cos(PI/2*{distance})*({distance}<1)";
                });
            yield return Static($"validate/discs-{number + 1}", axis, Invariant($"{recipe.ValidationForce}*(0{string.Concat(discs)})"));
        }
    }

    public string Fracture(FractureRun run)
    {
        var size = recipe.Size;
        string load =
            run.Velocity > 0
                ? Invariant(
                    $"""
                    variable speed atom {run.Velocity}*(2*x/{size.X})*(0.5-0.9*y/{size.Y})
                    velocity all set v_speed 0 0 units box
                    variable grip atom "abs(x) > {size.X / 2 - 4}"
                    group grips variable grip
                    fix grips grips setforce 0 0 0
                    """
                )
                : Invariant(
                    $"""
                    variable decay equal exp(-step*dt/{run.RiseTime})
                    variable fx atom {run.Force}*v_decay*(1-v_decay)*sin(PI*f_origin[1]/{size.X})*exp(-0.5-f_origin[2]/{size.Y})
                    variable fy atom 0
                    fix load all addforce v_fx 0 0
                    """
                );
        return Invariant(
            $"""
            {Start("slit.data", "f f p")}
            timestep {recipe.TimeStep}
            fix move all nve
            {load}
            fix flat all enforce2d
            dump frames all custom {recipe.Steps} {run.Name}.dump id xu yu{(run.Velocity > 0 ? "" : " v_fx v_fy")}
            dump_modify frames sort id format float %.7g
            run {recipe.Steps * recipe.Frames}
            """
        );
    }

    /// <summary>The atoms start with the velocity of an even stretch, and those of the grips keep it along x.</summary>
    public string Tension(TensionRecipe test) =>
        Invariant(
            $"""
            {Start($"lammps/tension/{test.Name}.data", "m m p")}
            variable speed atom {test.Rate}*x
            velocity all set v_speed 0 0 units box
            variable right atom x>{test.Size.X / 2 - TensionRecipe.Grip}
            variable left atom x<{TensionRecipe.Grip - test.Size.X / 2}
            group right variable right
            group left variable left
            fix right right setforce 0 NULL 0
            fix left left setforce 0 NULL 0
            fix move all nve
            fix flat all enforce2d
            timestep {test.TimeStep}
            variable strain equal {test.Rate}*time
            variable stress equal -f_right[1]*{UnitStyle.ElectronVolt * 1e21 / (test.Size.Y * recipe.Thickness)}
            fix mean all ave/time 1 {ReadingSteps} {ReadingSteps} v_stress
            fix curve all print {ReadingSteps} "$(v_strain:%.5f),$(f_mean:%.2f)" file tension/{test.Name}.csv screen no title strain,stress_gpa
            dump frames all custom {test.StepsPerFrame} tension/{test.Name}.dump id mass xu yu
            dump_modify frames sort id time yes format float %.5g
            run {test.StepsPerFrame * test.Frames}
            """
        );

    private string Relaxation() =>
        Invariant(
            $"""
            {Pair}
            fix relax all box/relax iso 0 vmax 0.001
            minimize 0 1e-8 2000 20000
            print "$(lx/{recipe.CellsAcross * recipe.Cell.X})" file lammps/bond.txt
            quit
            """
        );

    private string Start(string data, string boundary) =>
        $"""
            units metal
            dimension 2
            boundary {boundary}
            read_data {data}
            {Pair}
            fix origin all store/state 0 xu yu
            """;

    private string Heat() =>
        Invariant(
            $"""
            timestep 0.001
            velocity all create {2 * recipe.Temperature} 1 mom yes
            fix move all nve
            fix bath all langevin {recipe.Temperature} {recipe.Temperature} 0.2 1 zero yes
            fix flat all enforce2d
            run 2000
            reset_timestep 0
            """
        );

    /// <summary>
    /// The load is evaluated at the reference positions, and its mean is taken off. Warm frames are each a mean over 0.5 ps.
    /// </summary>
    private (string, string) Static(string name, int axis, string force) =>
        (
            name,
            Invariant(
                $"""
                {Start("sheet.data", "p p p")}
                variable raw atom {force}
                compute mean all reduce ave v_raw
                thermo_style custom step pe c_mean
                run 0
                variable shifted atom v_raw-($(c_mean))
                fix held all store/state 0 v_shifted
                thermo_style custom step pe
                run 0
                variable f{"xy"[axis]} atom f_held
                variable f{"yx"[axis]} atom 0
                variable work atom -v_fx*(x-f_origin[1])-v_fy*(y-f_origin[2])
                fix load all addforce v_fx v_fy 0 energy v_work
                {(Warm ? WarmFrames(name) : ColdFrame(name))}
                """
            )
        );

    private static string ColdFrame(string name) =>
        $"""
            fix_modify load energy yes
            fix flat all enforce2d
            minimize 0 1e-6 20000 200000
            run 0
            write_dump all custom {name}.dump id xu yu v_fx v_fy modify sort id format float %.10g
            """;

    private string WarmFrames(string name) =>
        $"""
            {Heat()}
            compute place all property/atom xu yu
            fix mean all ave/atom 5 100 500 c_place[1] c_place[2]
            dump frames all custom 500 {name}.dump id f_mean[1] f_mean[2] v_fx v_fy
            dump_modify frames sort id format float %.8g delay 500
            run {500 * recipe.ThermalFrames}
            """;
}
