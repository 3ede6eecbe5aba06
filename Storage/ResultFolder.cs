using Peridot.Formats;
using Peridot.Formats.Vtk;

namespace Peridot.Storage;

/// <summary>The names of an experiment's results, and the clearing of those that no longer hold.</summary>
internal static class ResultFolder
{
    public const string Summary = "summary.json",
        Model = "model.json",
        Report = "report.html",
        Timing = "timing.json",
        Series = VtkSeries.FileName,
        Crack = VtkSeries.CrackName;
    public const string History = "history.csv",
        Sweep = "sweep.csv",
        Stretch = "critical_stretch.csv",
        Study = "study.csv";
    public const string Pieces = VtkSeries.Folder,
        Plots = "plots",
        Coarse = "coarse",
        Cases = "cases";

    /// <summary>What every run writes anew. The fields are costly, and stay as long as the prediction is the same.</summary>
    private static readonly string[] Rewritten = [Summary, Model, Report, Timing, History, Sweep, Stretch, Study, Plots, Coarse];

    /// <summary>A study's cases each have a folder of results.</summary>
    public static string OfCase(string results, int number, int cases) =>
        cases == 1 ? results : Path.Combine(results, Cases, $"{number + 1:D3}");

    /// <summary>A user's name for something, made fit to be a file's.</summary>
    public static string SafeName(string name) =>
        string.Concat(name.Take(80).Select(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-' ? letter : '_'));

    /// <summary>The files and folders in a folder that have the names of results.</summary>
    public static string[] In(string results) =>
        [.. Rewritten.Concat([Series, Crack, Pieces, Cases]).Select(name => Path.Combine(results, name)).Where(Path.Exists)];

    /// <summary>The same, and the cases' folders with the results in them, which may be links to anywhere.</summary>
    public static string[] Replaced(string results)
    {
        string[] cases = Directory.Exists(Path.Combine(results, Cases)) ? Directory.GetDirectories(Path.Combine(results, Cases)) : [];
        return [.. In(results), .. cases, .. cases.SelectMany(In)];
    }

    /// <summary>Clears an earlier run's results for an experiment of so many cases.</summary>
    public static void Clear(string results, int cases)
    {
        string[] kept = [.. Enumerable.Range(0, cases).Select(number => OfCase(results, number, cases))];
        foreach (string path in kept.Append(results).SelectMany(folder => Rewritten.Select(name => Path.Combine(folder, name))))
            Delete(path);
        foreach (
            string folder in Directory.Exists(Path.Combine(results, Cases))
                ? Directory.GetDirectories(Path.Combine(results, Cases)).Except(kept)
                : []
        )
            Delete(folder);
        if (cases > 1)
            ClearFields(results);
    }

    /// <summary>The key of the prediction whose fields these are; null if there are none.</summary>
    public static string? OwnerOfFields(string folder) => File.Exists(Marker(folder)) ? File.ReadAllText(Marker(folder)) : null;

    /// <summary>Deletes the fields here, and makes the folder that of the prediction with this key.</summary>
    public static void ClaimFields(string folder, string key)
    {
        ClearFields(folder);
        AtomicFile.WriteText(Marker(folder), key);
    }

    public static void ClearFields(string folder)
    {
        Delete(Path.Combine(folder, Series));
        Delete(Path.Combine(folder, Crack));
        Delete(Path.Combine(folder, Pieces));
    }

    private static string Marker(string folder) => Path.Combine(folder, Pieces, "prediction.key");

    private static void Delete(string path)
    {
        if (Directory.Exists(path))
            Directory.Delete(path, recursive: true);
        else if (File.Exists(path))
            File.Delete(path);
    }
}
