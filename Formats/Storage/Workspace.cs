namespace Peridot.Formats.Storage;

/// <summary>
/// The finished pieces of one experiment. Each is named by a <see cref="Json.Key"/> of all that it depends on, so a run
/// that starts again finds what still holds, and never finds what does not.
/// </summary>
internal sealed class Workspace(string folder)
{
    public string PathOf(string kind, string key) => Path.Combine(folder, $"{kind}-{key}");

    public T? Find<T>(string kind, string key)
        where T : class => SealedFile.Load<T>(PathOf(kind, key), kind);

    public T Keep<T>(string kind, string key, T value)
    {
        SealedFile.Save(PathOf(kind, key), kind, value);
        return value;
    }

    /// <summary>A piece that another silo has just reported finished.</summary>
    public T Fetch<T>(string kind, string key)
        where T : class =>
        Find<T>(kind, key)
        ?? throw new IOException(
            $"{PathOf(kind, key)} was written by one silo, but another cannot read it. All silos must share one store."
        );

    public Checkpoints Checkpoints(string key) => new(PathOf("checkpoints", key));

    public async Task<T> RecallAsync<T>(string kind, string key, Func<Task<T>> make)
        where T : class => Find<T>(kind, key) ?? Keep(kind, key, await make());
}
