using Peridot.Formats;
using Peridot.Formats.Text;
using Peridot.Formats.Toml;
using Peridot.Formats.Units;

namespace Peridot.Experiments;

/// <summary>What the recipes of sheets and of solids read alike.</summary>
internal static class RecipeFile
{
    public static (SettingsFile File, string Folder) Open(string path)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        var root = TomlNode.Parse(LineReader.ReadAll(InputFile.At(path), Limits.ExperimentBytes), path);
        return (new SettingsFile(root, path, pattern => InputFile.Matching(pattern, folder)), folder);
    }

    /// <summary>A run's name, which becomes that of its files.</summary>
    public static string Name(Section run)
    {
        var setting = run.Required("name");
        string name = Word(setting);
        if (name.AsSpan().ContainsAny("/. "))
            setting.Complain("may hold only letters, digits, - and _");
        return name;
    }

    public static double Metal(Setting? setting, Dimension dimension, double usual) =>
        setting?.Positive(dimension) / UnitStyle.Metal.Unit(dimension) ?? usual;

    /// <summary>Text that goes into a LAMMPS input, where anything else could be a command.</summary>
    public static string Word(Setting setting) => Word(setting, "/._-");

    public static string Word(Setting setting, string signs)
    {
        string text = setting.Text();
        if (text.Length == 0 || !text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == ' ' || signs.Contains(letter)))
            setting.Complain($"may hold only letters, digits, spaces and {string.Join(' ', signs.ToCharArray())}");
        return text;
    }

    public static InputFile? PotentialFile(Setting? setting, string folder)
    {
        string[] listed = Environment
            .GetEnvironmentVariable("LAMMPS_POTENTIALS")
            ?.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            ?? [];
        string[] folders = [folder, .. listed, "/usr/share/lammps/potentials"];
        return setting is null
            ? null
            : folders.SelectMany(within => InputFile.Matching(setting.Text(), within)).FirstOrDefault() ?? setting.OneFile();
    }
}
