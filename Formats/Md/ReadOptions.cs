using Peridot.Numerics.Geometry;

namespace Peridot.Formats.Md;

/// <summary>What the user may have to tell about an MD file, because the file does not.</summary>
internal sealed record ReadOptions
{
    /// <summary>The columns of the external force: x and y, or x, y and z.</summary>
    public IReadOnlyList<string> Force { get; init; } = [];

    /// <summary>The columns of each atom's stress times its volume: xx, yy and xy, or all six.</summary>
    public IReadOnlyList<string> Stress { get; init; } = [];

    /// <summary>From a standard column name to what this file calls it.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    public string? AtomStyle { get; init; }

    /// <summary>Overrides what the file says is periodic.</summary>
    public Axes? Periodic { get; init; }

    /// <summary>Whether rows without ids may be taken to come in the same order in every frame.</summary>
    public bool TrustRowOrder { get; init; }

    /// <summary>Whether a last line without a line break is whole.</summary>
    public bool TrustLastLine { get; init; }

    /// <summary>Whether a restarted run replaces the frames that it repeats.</summary>
    public bool LaterRestartWins { get; init; }
}

/// <summary>Things worth telling the user that do not stop the work. Each kind is told once.</summary>
internal sealed class Warnings
{
    private readonly Dictionary<string, string> byKind = [];

    public IReadOnlyList<string> All => [.. byKind.Values];

    public void Add(string kind, string message) => byKind.TryAdd(kind, message);

    public void Drop(string kind) => byKind.Remove(kind);

    public string? Of(string kind) => byKind.GetValueOrDefault(kind);
}
