using System.Text.RegularExpressions;
using Peridot.Stages.Lammps;
using Peridot.Tests.Support;

namespace Peridot.Benchmarks;

/// <summary>The LAMMPS runs that Peridot is compared with, on one core.</summary>
internal static class Lammps
{
    /// <summary>Directed bond-steps per second of pair peri/lps, on one layer of 300 × 300 nodes with 48 neighbours.</summary>
    /// <param name="solid">Instead, on 60 × 60 × 40 nodes with 122.</param>
    public static async Task<double> PeridynamicRateAsync(bool solid = false)
    {
        // Without the first, empty run, LAMMPS breaks every stretched bond at once, and then has less to do.
        int steps = solid ? 10 : 40;
        string log = await RunAsync(
            $"""
            units si
            boundary s s {(solid ? 's' : 'f')}
            atom_style peri
            atom_modify map array
            lattice sc 2e-4
            neighbor 2e-5 bin
            region room block -0.5 299.5 -0.5 299.5 -3 {(solid ? 40 : 3)}
            region layer block {(solid ? "-0.5 59.5 -0.5 59.5 -0.5 39.5" : "-0.5 299.5 -0.5 299.5 -0.5 0.5")}
            create_box 1 room
            create_atoms 1 region layer
            pair_style peri/lps
            pair_coeff * * 4.29e10 2.95e10 {(solid ? 6.02e-4 : 8.02e-4)} 5e-4 0.25
            set group all density 2440 volume 8e-12
            velocity all ramp vy -1 1 y 0 299
            fix move all nve
            timestep 1.6e-8
            compute lost all damage/atom
            compute worst all reduce max c_lost
            thermo_style custom step c_worst
            run 0 post no
            run {steps}
            print "damage $(c_worst)"
            """
        );
        return Last(log, @"damage (\S+)") == 0
            ? Last(log, @"total # of bonds = (\d+)") * steps / Last(log, @"Loop time of (\S+)")
            : throw new InvalidOperationException("LAMMPS broke bonds.");
    }

    /// <summary>Atom-steps per second of Tersoff graphene: 25 copies of the example's sheet.</summary>
    public static async Task<double> TersoffRateAsync() =>
        25 * 3680 * 200
        / Last(
            await RunAsync(
                $"""
                units metal
                dimension 2
                read_data {Repository.Example("graphene", "md/sheet.data")}
                replicate 5 5 1
                pair_style tersoff
                pair_coeff * * {Repository.Root}/Stages/Lammps/carbon.tersoff C
                neighbor 0.3 bin
                velocity all create 10 1
                fix move all nve
                timestep 0.000495
                run 200
                """
            ),
            @"Loop time of (\S+)"
        );

    private static double Last(string log, string pattern) => double.Parse(Regex.Matches(log, pattern)[^1].Groups[1].Value, null);

    private static async Task<string> RunAsync(string script)
    {
        using var folder = new Scratch();
        folder.Write("in", script);
        return await LammpsProgram.RunAsync(folder.Root, "in", default);
    }
}
