namespace Peridot.Formats.Toml;

/// <summary>A table of a <see cref="SettingsFile"/>.</summary>
internal sealed class Section(SettingsFile file, TomlNode table, string path)
{
    public SettingsFile File => file;

    public int Line => table.Line;

    /// <summary>" in [name]", for messages.</summary>
    public string Where => path.Length == 0 ? "" : $" in [{path}]";

    public HashSet<string> Asked { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The required keys that are absent, with what each means.</summary>
    public Dictionary<string, string?> Missing { get; } = [];

    public Setting? Optional(string key)
    {
        Asked.Add(key);
        return table.Table!.TryGetValue(key, out var node) ? new Setting(file, node, path.Length == 0 ? key : $"{path}.{key}") : null;
    }

    /// <summary>If the key is absent, that is noted, and the setting returned gives harmless values without further complaint.</summary>
    public Setting Required(string key, string? meaning = null)
    {
        if (Optional(key) is { } setting)
            return setting;
        Missing[key] = meaning;
        return new Setting(file, null, key);
    }

    /// <summary>A table within this one, empty if it is absent.</summary>
    public Section Child(string key) => Optional(key)?.Section() ?? file.Open(TomlNode.NewTable(Line), key);

    /// <summary>The items of a list, none if it is absent.</summary>
    public IReadOnlyList<Setting> List(string key) => Optional(key)?.Items() ?? [];

    /// <summary>For a table whose keys are the user's own.</summary>
    public IReadOnlyList<(string Key, Setting Value)> Entries() => [.. table.Table!.Keys.Select(key => (key, Optional(key)!))];

    /// <summary>The keys present that nobody asked for.</summary>
    public IEnumerable<(string Key, int Line)> Unknown() =>
        table.Table!.Where(entry => !Asked.Contains(entry.Key)).Select(entry => (entry.Key, entry.Value.Line));

    /// <summary>Problems of the table as a whole. They are told only if it has no unknown key, which may be behind them.</summary>
    public List<string> Problems { get; } = [];

    public void Complain(string problem) => Problems.Add($"{(path.Length == 0 ? "the file" : $"[{path}]")} {problem}");
}
