namespace Peridot.Tests.Verification;

internal static class Figures
{
    /// <summary>Prints a figure on its way to an assertion.</summary>
    public static double Shown(this ITestOutputHelper output, double value)
    {
        output.WriteLine($"{value:F4}");
        return value;
    }
}
