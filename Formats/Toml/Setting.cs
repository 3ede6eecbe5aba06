using System.Text.Json;
using Peridot.Formats.Text;
using Peridot.Formats.Units;
using Peridot.Numerics.Geometry;

namespace Peridot.Formats.Toml;

/// <summary>
/// One value of a <see cref="SettingsFile"/>. Each way of reading it notes what is wrong, and returns something harmless.
/// </summary>
/// <param name="node">Null for a required value that is absent, which has been noted already.</param>
internal sealed class Setting(SettingsFile file, TomlNode? node, string path)
{
    public SettingsFile File => file;

    public TomlNode? Node => node;

    /// <summary>How an enum's member is spelled in files: FractureTrain is fracture-train.</summary>
    public static string Word<T>(T member)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(member.ToString());

    public void Complain(string problem)
    {
        if (node is not null)
            file.Complain(node.Line, $"'{path}' {problem}");
    }

    /// <summary>In SI; NaN if it is unusable.</summary>
    public double Quantity(Dimension dimension)
    {
        var (value, problem) = node?.Value is double number
            ? (number * file.Units.Unit(dimension), null)
            : Units.Quantity.Parse(node?.ToString() ?? "", dimension, file.Units);
        if (problem is not null || !(Math.Abs(value) < 1e60))
            return Refuse(problem ?? "is not finite, or is absurdly large", double.NaN);
        return value;
    }

    public double Positive(Dimension dimension)
    {
        double value = Quantity(dimension);
        return value < 1e-60 ? Refuse($"must be greater than 0, but is {Shown}", double.NaN) : value;
    }

    /// <summary>A plain number from one bound to another, both included.</summary>
    public double Number(double least, double greatest)
    {
        double value = Quantity(Dimension.Number);
        return value < least || value > greatest
            ? Refuse($"must lie between {Numbers.Exact(least)} and {Numbers.Exact(greatest)}, but is {Shown}", double.NaN)
            : value;
    }

    public int Integer(int least, int greatest)
    {
        double value = Number(least, greatest);
        if (double.IsNaN(value))
            return least;
        return value == Math.Floor(value) ? (int)value : Refuse($"must be a whole number, but is {Shown}", least);
    }

    public bool Flag() => node?.Value is bool flag ? flag : Refuse($"must be true or false, but is {Shown}", false);

    public string Text() => node?.Value as string ?? Refuse($"must be text in quotes, but is {Shown}", "");

    public string OneOf(IReadOnlyList<string> words) =>
        words.FirstOrDefault(word => word.Equals((node?.Value as string)?.Trim().Replace('_', '-'), StringComparison.OrdinalIgnoreCase))
        ?? Refuse($"must be one of {string.Join(", ", words.Select(word => $"\"{word}\""))}, but is {Shown}", "");

    public T Choice<T>()
        where T : struct, Enum
    {
        string word = OneOf([.. Enum.GetValues<T>().Select(Word)]);
        return Enum.GetValues<T>().FirstOrDefault(member => Word(member) == word);
    }

    public UnitStyle? Style() => UnitStyle.Named(OneOf([.. UnitStyle.All.Select(style => style.Name)]));

    /// <summary>The items of a list. A single value is a list of one.</summary>
    public IReadOnlyList<Setting> Items() =>
        node is null ? []
        : node.List is { } items ? [.. items.Select(item => new Setting(file, item, path))]
        : [this];

    /// <summary>The items of a list that may not be empty.</summary>
    public IReadOnlyList<Setting> Some() =>
        Items() is { Count: > 0 } items ? items : Refuse<IReadOnlyList<Setting>>("is empty. List one value at least", []);

    /// <summary>Directions, as "xy", ["x", "y"] or "none".</summary>
    public Axes Axes(string letters) =>
        AxisSet.Parse(string.Concat(Items().Select(item => item.Text())), letters)
        ?? Refuse($"must be \"none\" or some of the letters \"{letters}\", but is {Shown}", default(Axes));

    public (Setting First, Setting Second) Pair(string shape = "[x, y]") =>
        node?.List is { Count: 2 }
            ? (Items()[0], Items()[1])
            : Refuse($"must be a pair {shape}, but is {Shown}", (new Setting(file, null, path), new Setting(file, null, path)));

    /// <summary>One for each axis of a sheet or a solid.</summary>
    public Setting[] Parts(int dimensions, string? shape = null) =>
        node?.List?.Count == dimensions
            ? [.. Items()]
            : Refuse<Setting[]>(
                $"must be {(dimensions == 2 ? $"a pair {shape ?? "[x, y]"}" : $"three values {shape ?? "[x, y, z]"} in a solid")}, but is {Shown}",
                [.. Enumerable.Repeat(new Setting(file, null, path), dimensions)]
            );

    public Vector3D Vector(Dimension dimension, int dimensions = 2, string? shape = null) =>
        Parts(dimensions, shape) is var parts ? Vector3D.Of(axis => axis < dimensions ? parts[axis].Quantity(dimension) : 0) : default;

    /// <summary>Two frame numbers, the first not after the second.</summary>
    public (int First, int Last) FrameRange()
    {
        var (first, last) = Pair("[first, last]");
        var range = (first.Integer(0, Limits.Frames), last.Integer(0, Limits.Frames));
        return range.Item1 <= range.Item2 ? range : Refuse($"must be [first, last] in rising order, but is {Shown}", (0, 0));
    }

    public Section Section() =>
        node?.Table is not null
            ? file.Open(node, path)
            : Refuse($"must be a table, but is {Shown}", new Section(file, TomlNode.NewTable(node?.Line ?? 1), path));

    /// <summary>The files that a path or pattern stands for; at least one, or it is a problem.</summary>
    public IReadOnlyList<InputFile> Files()
    {
        if (node?.Value is not string pattern)
            return Refuse<IReadOnlyList<InputFile>>($"must be a path in quotes, but is {Shown}", []);
        var files = file.FindFiles(pattern);
        return files.Count > 0
            ? files
            : Refuse(
                pattern.Contains('*')
                    ? $"is {Shown}, which no file matches. Paths start from this file's folder"
                    : $"is {Shown}, and there is no such file. Paths start from this file's folder",
                files
            );
    }

    public InputFile? OneFile()
    {
        var files = Files();
        return files.Count > 1 ? Refuse<InputFile?>($"must name one file, but {files.Count} match", null) : files.SingleOrDefault();
    }

    private string Shown =>
        node?.Value is string text
            ? $"'{string.Concat(text.Take(200).Select(c => char.IsControl(c) ? '?' : c))}'"
            : Fields.Quote($"{node}");

    private T Refuse<T>(string problem, T harmless)
    {
        Complain(problem);
        return harmless;
    }
}
