using Peridot.Formats.Text;

namespace Peridot.Report;

/// <summary>An SI unit with the prefix that suits some values.</summary>
internal readonly record struct Scale(double Size, string Name)
{
    private static readonly string[] Prefixes = ["z", "a", "f", "p", "n", "µ", "m", "", "k", "M", "G", "T"];

    /// <param name="unit">Empty for a plain number.</param>
    public static Scale For(IEnumerable<double> values, string unit)
    {
        double largest = values.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
        if (unit.EndsWith('²') && For([Math.Sqrt(largest)], unit[..^1]) is var side)
            return new Scale(side.Size * side.Size, $"{side.Name}²");
        int power = largest == 0 || unit.Length == 0 ? 0 : Math.Clamp((int)Math.Floor(Math.Log10(largest / 0.5) / 3), -7, 4);
        return new Scale(Math.Pow(1000, power), Prefixes[power + 7] + unit);
    }

    public string Label(string quantity) => Name.Length == 0 ? quantity : $"{quantity} ({Name})";

    public double[] Of(IEnumerable<double> values)
    {
        double size = Size;
        return [.. values.Select(value => value / size)];
    }

    public string Show(double value) => $"{Numbers.Digits(value / Size, 3)} {Name}".TrimEnd();
}
