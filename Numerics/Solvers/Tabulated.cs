namespace Peridot.Numerics.Solvers;

/// <summary>Values at rising places.</summary>
internal static class Tabulated
{
    /// <summary>Linear between the places, and level beyond them.</summary>
    public static double Between(double[] places, double[] values, double place)
    {
        int found = Array.BinarySearch(places, place),
            next = ~found;
        return found >= 0 ? values[found]
            : next == 0 ? values[0]
            : next == places.Length ? values[^1]
            : double.Lerp(values[next - 1], values[next], (place - places[next - 1]) / (places[next] - places[next - 1]));
    }

    /// <summary>The same for values at 0, 1, 2 and so on.</summary>
    public static double Between(IReadOnlyList<double> values, double place)
    {
        int before = Math.Clamp((int)place, 0, values.Count - 2);
        return double.Lerp(values[before], values[before + 1], Math.Clamp(place - before, 0, 1));
    }

    /// <summary>Of the straight line of least squares; NaN for fewer than two places.</summary>
    public static double Slope(IReadOnlyList<(double Place, double Value)> points)
    {
        double mean = points.Sum(point => point.Place) / points.Count;
        return points.Sum(point => (point.Place - mean) * point.Value) / points.Sum(point => Math.Pow(point.Place - mean, 2));
    }
}
