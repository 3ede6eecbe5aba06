using System.Text;

namespace Peridot.Formats.Text;

/// <summary>Where the fields of the reader's current line lie.</summary>
/// <param name="separator">What stands between fields, which may then be quoted or empty; 0 for any run of blanks.</param>
internal sealed class Fields(LineReader reader, byte separator = 0)
{
    private readonly (int Start, int Length)[] places = new (int, int)[Limits.Columns];

    public LineReader Reader => reader;

    public int Count { get; private set; }

    public ReadOnlySpan<byte> this[int index] => reader.Line.Slice(places[index].Start, places[index].Length);

    public string Text(int index) => Encoding.UTF8.GetString(this[index]);

    public string[] Texts() => [.. Enumerable.Range(0, Count).Select(Text)];

    /// <summary>Splits the current line. Among blanks, a field that starts with # begins a comment.</summary>
    public Fields Split()
    {
        var line = reader.Line;
        Count = 0;
        if (separator != 0)
        {
            SplitSeparated(line);
            return this;
        }

        for (int at = 0; at < line.Length; at++)
        {
            if (line[at] <= ' ')
                continue;
            if (line[at] == '#')
                break;
            int start = at;
            while (at < line.Length && line[at] > ' ')
                at++;
            Add(start, at - start);
        }

        return this;
    }

    /// <summary>A number whose square would overflow is as good as infinite.</summary>
    public double Number(int index, string what) =>
        index < Count && Numbers.TryParse(this[index], out double value) && Math.Abs(value) < 1e60
            ? value
            : throw Misread(index, what, "a finite number");

    public long Integer(int index, string what) =>
        index < Count && Numbers.TryParseInteger(this[index], out long value) ? value : throw Misread(index, what, "a whole number");

    /// <summary>Text from a file as it may be shown in a message: short, and without control characters.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(60).Select(c => char.IsControl(c) ? '?' : c))}{(text.Length > 60 ? "..." : "")}'";

    private InputException Misread(int index, string what, string kind) =>
        reader.Error(
            $"{what} should be {kind}, but is {(index < Count && this[index].Length > 0 ? Quote(Text(index)) : "missing")}. Mend the line or write the file again."
        );

    private void SplitSeparated(ReadOnlySpan<byte> line)
    {
        bool quoted = false;
        for (int at = 0, start = 0; at <= line.Length; at++)
        {
            quoted ^= at < line.Length && line[at] == '"';
            if (at < line.Length && (quoted || line[at] != separator))
                continue;
            var field = line[start..at].TrimStart(" \t\""u8);
            Add(at - field.Length, field.TrimEnd(" \t\""u8).Length);
            start = at + 1;
        }
    }

    private void Add(int start, int length)
    {
        if (Count == places.Length)
            throw reader.Error($"the line has more than the limit of {Limits.Columns} columns. Write fewer.");
        places[Count++] = (start, length);
    }
}
