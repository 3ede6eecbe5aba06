namespace Peridot.Tests.Support;

/// <summary>Where things are in the checkout.</summary>
internal static class Repository
{
    public static string Root { get; } = Find(AppContext.BaseDirectory);

    /// <summary>The console as it was built, with its own runtime settings.</summary>
    public static string Console => Path.Combine(Root, "Client", "bin", "Release", "net10.0", "peridot.dll");

    public static string Example(string name, string file = "experiment.toml") => Path.Combine(Root, "examples", name, file);

    private static string Find(string folder) =>
        File.Exists(Path.Combine(folder, "cluster.sln")) ? folder : Find(Path.GetDirectoryName(folder)!);
}
