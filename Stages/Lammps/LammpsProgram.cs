using System.ComponentModel;
using System.Diagnostics;
using Peridot.Formats;

namespace Peridot.Stages.Lammps;

/// <summary>Runs LAMMPS: the program that PERIDOT_LAMMPS names, or else lmp.</summary>
internal static class LammpsProgram
{
    /// <summary>Runs an input, given relative to a folder, on one thread, and returns what LAMMPS printed.</summary>
    public static async Task<string> RunAsync(string folder, string input, CancellationToken cancellation)
    {
        // Open MPI's processes share a temporary folder, which one that ends removes under one that starts.
        var scratch = Directory.CreateTempSubdirectory("peridot-mpi-");
        try
        {
            return await RunAsync(folder, input, scratch.FullName, cancellation);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private static async Task<string> RunAsync(string folder, string input, string scratch, CancellationToken cancellation)
    {
        string program = Environment.GetEnvironmentVariable("PERIDOT_LAMMPS") is { Length: > 0 } named ? named : "lmp";
        var start = new ProcessStartInfo(program, ["-in", input, "-log", "none", "-nocite"])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["OMP_NUM_THREADS"] = "1",
                ["OMPI_MCA_ess_singleton_isolated"] = "1",
                ["OMPI_MCA_orte_tmpdir_base"] = scratch,
                ["OMPI_MCA_pml"] = "ob1",
                ["OMPI_MCA_btl"] = "self",
            },
        };
        using var process = Start(start);
        using var stop = cancellation.Register(process.Kill);
        string[] output = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(cancellation),
            process.StandardError.ReadToEndAsync(cancellation)
        );
        await process.WaitForExitAsync(cancellation);
        string[] lines = string.Concat(output).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return process.ExitCode == 0
            ? output[0]
            : throw new InputException(
                $"{Path.Combine(folder, input)}: LAMMPS stopped with \"{lines.FirstOrDefault(line => line.StartsWith("ERROR", StringComparison.Ordinal)) ?? lines.LastOrDefault()}\". Check the potential and the loads."
            );
    }

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception)
        {
            throw new InputException(
                $"LAMMPS ('{start.FileName}') was not found. Install it with 'sudo apt install lammps' or 'conda install -c conda-forge lammps', or set PERIDOT_LAMMPS to its path."
            );
        }
    }
}
