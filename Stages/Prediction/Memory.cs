using Peridot.Formats.Text;

namespace Peridot.Stages.Prediction;

/// <summary>Holds what a prediction needs against what this process may use.</summary>
internal static class Memory
{
    /// <summary>Both sizes in words; null if it fits.</summary>
    public static string? Shortfall(double bytes) =>
        0.9 * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes is var available && bytes > available
            ? $"it needs {Numbers.Digits(bytes / 1e9, 3)} GB or more, and there are {Numbers.Digits(available / 1e9, 3)} GB"
            : null;
}
