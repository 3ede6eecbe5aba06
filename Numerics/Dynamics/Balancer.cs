using MathNet.Numerics.Statistics;
using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Dynamics;

/// <summary>The seconds that one thread takes for a step of a box.</summary>
internal readonly record struct Effort(NodeBox Box, double Seconds);

/// <summary>
/// Tells from the tiles' times when the grid is worth cutting anew. Cracks, holes and slow machines all count as dear or cheap nodes. That
/// corrects too little for a slow machine, and never too much, so that cuts settle.
/// </summary>
/// <param name="restart">The seconds that it takes to go on with other tiles.</param>
internal sealed class Balancer(IReadOnlyList<(NodeBox Box, int Threads)> tiles, double restart)
{
    /// <summary>The part of a step that must be lost.</summary>
    private const double LeastLoss = 0.1;

    /// <summary>
    /// So many restarts' time must have been lost already, and be at stake. That bounds the cost of cuts that do not help.
    /// </summary>
    private const double Patience = 2;

    /// <summary>A median of so many runs of steps ignores a pause. After the most, even tiles start with a clean slate.</summary>
    private const int LeastRuns = 5,
        MostRuns = 20;

    private readonly List<double[]> runs = [];
    private int seen;

    /// <summary>Takes each tile's time for a run of steps, without its waiting. Returns what to cut by, if that is due.</summary>
    public Effort[]? Note(int steps, IEnumerable<double> seconds, int stepsLeft)
    {
        if (steps == 0)
            return null;
        runs.Add([.. seconds.Select(time => time / steps)]);
        seen += steps;
        if (runs.Count < LeastRuns)
            return null;
        double[] usual = [.. tiles.Select((_, k) => runs.Select(run => run[k]).Median())];
        Effort[] efforts = [.. tiles.Select((tile, k) => new Effort(tile.Box, usual[k] * tile.Threads))];

        // What an even step would take if the nodes differ, and if the machines do.
        double ofNodes = efforts.Sum(effort => effort.Seconds) / tiles.Sum(tile => tile.Threads),
            ofMachines = tiles.Sum(tile => tile.Box.Count) / tiles.Select((tile, k) => tile.Box.Count / usual[k]).Sum(),
            loss = usual.Max() - Math.Min(ofNodes, ofMachines);
        if (loss > LeastLoss * usual.Max())
            return loss * Math.Min(seen, stepsLeft) > Patience * restart ? efforts : null;
        if (runs.Count >= MostRuns)
        {
            runs.Clear();
            seen = 0;
        }

        return null;
    }
}
