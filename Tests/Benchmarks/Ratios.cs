namespace Peridot.Benchmarks;

/// <summary>
/// A shared machine changes its speed from minute to minute. So rivals run in turns, and each round gives its own ratios.
/// </summary>
internal sealed class Ratios
{
    private readonly OrderedDictionary<string, List<double>> rounds = [];

    public double this[string name] => rounds[name].Order().ElementAt(rounds[name].Count / 2);

    public void Add(string name, double value)
    {
        rounds.TryAdd(name, []);
        rounds[name].Add(value);
    }

    /// <summary>The median of each, and its range.</summary>
    public void Print()
    {
        foreach (var (name, values) in rounds)
            Console.WriteLine($"{name}: {this[name]:G3} ({values.Min():G3} to {values.Max():G3} in {values.Count} rounds)");
    }
}
