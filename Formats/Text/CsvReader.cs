using System.Buffers;
using System.Text;

namespace Peridot.Formats.Text;

/// <summary>
/// A table with a header, as scripts and spreadsheets save it: the separator is detected, and title rows and empty rows are
/// passed over.
/// </summary>
internal sealed class CsvReader : IDisposable
{
    private const int TitleRows = 30;

    private static readonly SearchValues<byte> Filler = SearchValues.Create(" \t\f\u001a,;|\""u8);

    private readonly LineReader reader;

    /// <param name="known">Column names, of which the header must hold at least two.</param>
    public CsvReader(InputFile file, IReadOnlyCollection<string> known)
    {
        reader = new LineReader(file);
        try
        {
            (Header, byte separator) = FindHeader(reader, known)
                ?? throw new InputException(
                    $"{file.Name}: no header row in the first {TitleRows} lines. Add one that names the columns, such as {string.Join(", ", known.Take(6))}."
                );
            Row = new Fields(reader, separator);
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    public string[] Header { get; }

    public Fields Row { get; }

    public static (string[] Names, byte Separator)? FindHeader(LineReader reader, IReadOnlyCollection<string> known)
    {
        while (reader.Next() && reader.Number <= TitleRows)
        {
            foreach (byte separator in ",;\t|\0"u8)
            {
                string line = reader.Text.TrimStart('#', ' ');
                string[] names =
                    separator == 0
                        ? line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
                        : [.. line.Split((char)separator).Select(name => name.Trim().Trim('"').Trim())];
                if (
                    names.Length <= Limits.Columns
                    && names.Count(name => known.Contains(name, StringComparer.OrdinalIgnoreCase))
                        >= Math.Max(2, separator == 0 ? names.Length / 2 : 0)
                )
                    return (names, separator);
            }
        }

        return null;
    }

    public int Column(string name) => Array.FindIndex(Header, column => column.Equals(name, StringComparison.OrdinalIgnoreCase));

    public bool Next()
    {
        while (reader.Next())
        {
            if (!reader.Line.ContainsAnyExcept(Filler) || IsRemark() || IsHeaderAgain())
                continue;
            if (
                Row.Split().Count > Header.Length
                && Enumerable.Range(Header.Length, Row.Count - Header.Length).Any(extra => !Row[extra].IsEmpty)
            )
                throw reader.Error(
                    $"the row has {Row.Count} fields under a header of {Header.Length}. If numbers have decimal commas, separate the fields with semicolons."
                );
            return true;
        }

        return reader.Cut ? throw reader.Error("the archive stops short. Copy it again.") : false;
    }

    public void Dispose() => reader.Dispose();

    /// <summary>A spreadsheet's errors, such as #DIV/0! and #N/A, also start with #, and their rows must not vanish.</summary>
    private bool IsRemark() =>
        reader.Line.TrimStart(" \t"u8) is [(byte)'#', ..] line
        && !(line is [_, (>= (byte)'A' and <= (byte)'Z') or (byte)'#', ..] && Row.Split().Count == Header.Length);

    private bool IsHeaderAgain() =>
        Header[0].Length > 0
        && reader.Line.Length >= Header[0].Length
        && reader.Line[0] >= 'A'
        && Ascii.Equals(reader.Line[..Header[0].Length], Header[0])
        && Row.Split().Texts().SequenceEqual(Header);
}
