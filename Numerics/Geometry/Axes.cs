namespace Peridot.Numerics.Geometry;

/// <summary>The axes x, y and z, or the edges a, b and c.</summary>
[Flags]
internal enum Axes
{
    None = 0,
    X = 1,
    Y = 2,
    Z = 4,
    All = 7,
}

internal static class AxisSet
{
    /// <param name="axis">0 for x, 1 for y, 2 for z.</param>
    public static bool Has(this Axes axes, int axis) => ((int)axes >> axis & 1) != 0;

    /// <summary>Such as "xz"; empty for none.</summary>
    public static string Letters(this Axes axes) => string.Concat("xyz".Where((_, axis) => axes.Has(axis)));

    /// <summary>"none", or some of the letters allowed; null for anything else.</summary>
    public static Axes? Parse(string text, string letters)
    {
        string lower = text.ToLowerInvariant();
        if (lower == "none")
            return Axes.None;
        return lower.All(letters.Contains) ? (Axes)lower.Distinct().Sum(letter => 1 << (letter - 'x')) : null;
    }
}
