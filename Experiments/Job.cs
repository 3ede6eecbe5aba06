using Peridot.Formats;
using Peridot.Formats.Text;
using Peridot.Formats.Toml;

namespace Peridot.Experiments;

/// <summary>
/// An experiment file made independent of the machine it was written on: its text, and the files that each of its paths stood
/// for.
/// </summary>
/// <param name="Name">The experiment file's name, for messages.</param>
/// <param name="Tiles">[across, up], and for a solid perhaps [across, up, deep]; null for one tile per silo.</param>
internal sealed record Job(string Name, string Text, IReadOnlyDictionary<string, InputFile[]> Files, Edition Edition, int[]? Tiles = null)
{
    /// <summary>Reads and checks an experiment file. No data file is opened but a model and STL files.</summary>
    public static (Job Job, IReadOnlyList<Case> Cases) Load(string path, Edition edition = Edition.Current)
    {
        string text = LineReader.ReadAll(InputFile.At(path), Limits.ExperimentBytes),
            folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        Dictionary<string, InputFile[]> files = [];
        var cases = Study.Cases(TomlNode.Parse(text, path), path, edition, pattern =>
            files.TryGetValue(pattern, out var known) ? known : files[pattern] = [.. InputFile.Matching(pattern, folder)]
        );
        return (new Job(Path.GetFileName(path), text, files, edition), cases);
    }

    public IEnumerable<InputFile> Inputs() => Files.Values.SelectMany(files => files).DistinctBy(file => file.Digest);

    public Job WithDigests()
    {
        var digests = Files
            .Values.SelectMany(files => files)
            .DistinctBy(file => file.Path)
            .ToDictionary(file => file.Path, file => file.WithDigest().Digest);
        return this with
        {
            Files = Files.ToDictionary(
                entry => entry.Key,
                entry => entry.Value.Select(file => file with { Digest = digests[file.Path] }).ToArray()
            ),
        };
    }

    /// <param name="locate">Gives the path of the file with a digest.</param>
    public IReadOnlyList<Case> Cases(Func<string, string> locate) =>
        Study.Cases(TomlNode.Parse(Text, Name), Name, Edition, pattern =>
            [.. Files.GetValueOrDefault(pattern, []).Select(file => file with { Path = locate(file.Digest) })]
        );
}
