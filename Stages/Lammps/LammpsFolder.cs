using System.IO.Compression;
using Peridot.Formats;
using Peridot.Formats.Text;

namespace Peridot.Stages.Lammps;

/// <summary>The folder in which samples are made, with LAMMPS's inputs in its subfolder lammps.</summary>
internal sealed class LammpsFolder
{
    public const string Potential = "lammps/potential";

    private readonly string folder;

    /// <param name="potential">Is copied, and closed.</param>
    /// <exception cref="InputException">The folder holds samples already.</exception>
    public LammpsFolder(string folder, Stream? potential)
    {
        this.folder = folder;
        using var source = potential;
        if (
            Directory.Exists(folder)
            && Directory.EnumerateFiles(folder, "*.d*", SearchOption.AllDirectories).FirstOrDefault(IsSample) is { } earlier
        )
            throw new InputException(
                $"{earlier} exists, and new samples would replace or mix with it. Choose another --out, or delete the old samples."
            );
        if (source is not null)
            AtomicFile.Write(Path.Combine(folder, Potential), source.CopyTo);
    }

    public void Write(string name, string text) => AtomicFile.WriteText(Path.Combine(folder, "lammps", name), text);

    /// <summary>Runs scripts side by side, each of which writes a dump of its name, and packs those.</summary>
    /// <param name="progress">Is told how many runs are done, and of how many.</param>
    public Task SamplesAsync((string Name, string Script)[] runs, Action<int, int> progress, CancellationToken cancellation)
    {
        int done = 0;
        return Parallel.ForEachAsync(runs, cancellation, async (run, stop) =>
        {
            string dump = Path.Combine(folder, $"{run.Name}.dump");
            Directory.CreateDirectory(Path.GetDirectoryName(dump)!);
            await RunAsync(run.Name, run.Script, stop);
            Compress(dump);
            progress(Interlocked.Increment(ref done), runs.Length);
        });
    }

    public async Task RunAsync(string name, string script, CancellationToken cancellation)
    {
        Write($"{name}.lmp", script + "\n");
        await LammpsProgram.RunAsync(folder, $"lammps/{name}.lmp", cancellation);
    }

    public double[][] Printed(string name) =>
        [
            .. File.ReadLines(Path.Combine(folder, "lammps", name))
                .Select(line => line.Split(' ').Select(word => Numbers.TryParse(word, out double value) ? value : double.NaN).ToArray()),
        ];

    private static bool IsSample(string path) =>
        Path.GetFileName(path) is "sheet.data" or "slit.data" or "solid.data"
        || path.EndsWith(".dump", StringComparison.Ordinal)
        || path.EndsWith(".dump.gz", StringComparison.Ordinal);

    private static void Compress(string path)
    {
        AtomicFile.Write($"{path}.gz", stream =>
        {
            using var packed = new GZipStream(stream, CompressionLevel.SmallestSize, leaveOpen: true);
            using var plain = File.OpenRead(path);
            plain.CopyTo(packed);
        });
        File.Delete(path);
    }
}
