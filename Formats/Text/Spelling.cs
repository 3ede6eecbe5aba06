namespace Peridot.Formats.Text;

/// <summary>Guesses what a mistyped word was meant to be.</summary>
internal static class Spelling
{
    /// <summary>The candidate with the least edit distance, or null if there are none.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates) =>
        candidates.MinBy(candidate =>
            Distance(word[..Math.Min(word.Length, 80)].ToLowerInvariant(), candidate.ToLowerInvariant()) - (Shares(word, candidate) ? 3 : 0)
        );

    private static bool Shares(string word, string candidate) =>
        Math.Min(word.Length, candidate.Length) >= 4
        && (candidate.Contains(word, StringComparison.OrdinalIgnoreCase) || word.Contains(candidate, StringComparison.OrdinalIgnoreCase));

    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int k = 1; k <= b.Length; k++)
                (diagonal, row[k]) = (row[k], Math.Min(Math.Min(row[k], row[k - 1]) + 1, diagonal + (letter == b[k - 1] ? 0 : 1)));
        }

        return row[^1];
    }
}
