using System.Buffers.Text;
using System.Globalization;
using System.Text;
using Peridot.Numerics.Geometry;

namespace Peridot.Formats.Text;

/// <summary>Reads numbers as simulation codes and spreadsheets write them, whatever this machine's locale.</summary>
internal static class Numbers
{
    private static readonly double[] PowersOfTen = [.. Enumerable.Range(0, 16).Select(power => Math.Pow(10, power))];

    /// <summary>Accepts a decimal comma, Fortran's D for E and a typographic minus. Refuses what is not finite.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out double value)
    {
        if (TryParsePlain(text, out value))
            return true;
        if (!Utf8Parser.TryParse(text, out value, out int used) || used != text.Length)
        {
            string mended = Encoding
                .UTF8.GetString(text[..Math.Min(text.Length, 400)])
                .Replace(',', '.')
                .Replace('D', 'e')
                .Replace('d', 'e')
                .Replace('\u2212', '-')
                .Trim();
            if (text.Length > 400 || !double.TryParse(mended, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
                return false;
        }

        return double.IsFinite(value);
    }

    public static bool TryParse(string text, out double value) => TryParse(Encoding.UTF8.GetBytes(text), out value);

    /// <summary>Also accepts a whole number printed as a real, as LAMMPS prints those that come from computes.</summary>
    public static bool TryParseInteger(ReadOnlySpan<byte> text, out long value)
    {
        if (Utf8Parser.TryParse(text, out value, out int used) && used == text.Length)
            return true;
        // 1,000 and 1.000 may be a thousand, grouped.
        bool grouped = text.Length > 4 && text[^4] is (byte)',' or (byte)'.' && !text[^3..].ContainsAnyExceptInRange((byte)'0', (byte)'9');
        bool whole = TryParse(text, out double real) && !grouped && real == Math.Floor(real) && Math.Abs(real) < 9e15;
        value = (long)real;
        return whole;
    }

    /// <summary>The digits of a number from its first that is not 0, up to any exponent.</summary>
    public static int SignificantDigits(ReadOnlySpan<byte> text)
    {
        int digits = 0;
        foreach (byte character in text)
        {
            if (character >= 'A')
                break;
            digits += character is >= (byte)'1' and <= (byte)'9' || (character == '0' && digits > 0) ? 1 : 0;
        }

        return digits;
    }

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Exact(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>As an experiment file has it, in brief.</summary>
    public static string Point(Vector3D point, int dimensions) =>
        $"[{string.Join(", ", Enumerable.Range(0, dimensions).Select(axis => Brief(point[axis])))}]";

    /// <summary>A number for a message.</summary>
    public static string Brief(double value) => Digits(value, 4);

    public static string Digits(double value, int digits) => value.ToString($"g{digits}", CultureInfo.InvariantCulture);

    /// <summary>To so many significant digits.</summary>
    public static double Rounded(double value, int digits) => double.Parse(Digits(value, digits), CultureInfo.InvariantCulture);

    /// <summary>
    /// Nearly every number in a dump has 15 digits or fewer and no exponent. Its digits and its power of ten are then both
    /// exact doubles, so one division rounds correctly, at a third of the general parser's cost.
    /// </summary>
    private static bool TryParsePlain(ReadOnlySpan<byte> text, out double value)
    {
        value = 0;
        bool negative = text is [(byte)'-', ..];
        text = negative ? text[1..] : text;
        if (text.Length is 0 or > 15 || text is [(byte)'.'])
            return false;
        long digits = 0;
        int point = -1;
        for (int at = 0; at < text.Length; at++)
        {
            if ((uint)(text[at] - '0') <= 9)
                digits = 10 * digits + (text[at] - '0');
            else if (text[at] == '.' && point < 0)
                point = at;
            else
                return false;
        }

        value = (negative ? -digits : digits) / PowersOfTen[point < 0 ? 0 : text.Length - 1 - point];
        return true;
    }
}
