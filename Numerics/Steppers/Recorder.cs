using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Steppers;

/// <summary>A tile's totals at the end of a step, or some part of it before that.</summary>
internal sealed record TileRow(int Step, double Before, TileTotals Totals);

/// <summary>Notes what the history needs of one tile over a run of steps.</summary>
internal sealed class Recorder
{
    private readonly Tile tile;
    private readonly Stepper stepper;
    private readonly HashSet<int> wanted;
    private readonly List<TileRow> rows = [];
    private readonly List<double> forces = [];

    private Recorder(Tile tile, Stepper stepper, IEnumerable<int> wanted)
    {
        this.tile = tile;
        this.stepper = stepper;
        this.wanted = [.. wanted];
        stepper.Paused = async left => rows.Add(new TileRow(tile.Step + 1, left, await stepper.TotalsAsync()));
    }

    public TileRow[] Rows => [.. rows];

    /// <summary>For each step and each of <see cref="NodeConditions.Forces"/>: how many terms its sum has, and then those.</summary>
    public double[] Forces => [.. forces];

    /// <param name="wanted">The steps after which the totals are wanted. Every pause within a step gives a row as well.</param>
    public static async ValueTask<Recorder> StartAsync(Tile tile, Stepper stepper, IEnumerable<int> wanted)
    {
        await stepper.StartAsync();
        var recorder = new Recorder(tile, stepper, wanted);
        await recorder.NoteRowAsync();
        return recorder;
    }

    /// <summary>The force of every condition at each step, from the <see cref="Forces"/> of all tiles.</summary>
    public static IEnumerable<Vector3D[]> SumForces(IReadOnlyList<double[]> tiles, int conditions)
    {
        var places = new int[tiles.Count];
        double Next()
        {
            var sum = new ExactSum();
            for (int k = 0; k < tiles.Count; k++)
            {
                for (int left = (int)tiles[k][places[k]++]; left > 0; left--)
                    sum.Add(tiles[k][places[k]++]);
            }

            return sum.Value;
        }

        while (places[0] < tiles[0].Length)
            yield return [.. Enumerable.Range(0, conditions).Select(_ => new Vector3D(Next(), Next(), Next()))];
    }

    public ValueTask NoteStepAsync()
    {
        forces.AddRange(ExactSum.Pack(tile.Conditions.Forces()));
        return NoteRowAsync();
    }

    private async ValueTask NoteRowAsync()
    {
        if (wanted.Contains(tile.Step))
            rows.Add(new TileRow(tile.Step, 0, await stepper.TotalsAsync()));
    }
}
